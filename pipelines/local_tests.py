from cmw_ml.study.stage import run_stage
from cmw_ml.study.steps.local_tests import local_tests

if __name__ == "__main__":
    run_stage(local_tests)
