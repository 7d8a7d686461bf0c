from cmw_ml.study.stage import run_stage
from cmw_ml.study.steps.ingest import ingest

if __name__ == "__main__":
    run_stage(ingest)
