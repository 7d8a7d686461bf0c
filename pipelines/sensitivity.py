from cmw_ml.study.stage import run_stage
from cmw_ml.study.steps.sensitivity import sensitivity

if __name__ == "__main__":
    run_stage(sensitivity)
