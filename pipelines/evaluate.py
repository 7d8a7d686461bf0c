from cmw_ml.study.stage import run_stage
from cmw_ml.study.steps.evaluate import evaluate

if __name__ == "__main__":
    run_stage(evaluate)
