from cmw_ml.study.stage import run_stage
from cmw_ml.study.steps.compare import compare

if __name__ == "__main__":
    run_stage(compare)
