from cmw_ml.study.stage import run_stage
from cmw_ml.study.steps.report import report

if __name__ == "__main__":
    run_stage(report)
