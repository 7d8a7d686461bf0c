# The study. Each stage lists its code, then the data that it reads, its settings in params.yaml, and its outputs.
# .dvcignore keeps the parts of src/cmw_ml that are not the study from rerunning it.
stages:
  simulate:
    cmd: python pipelines/simulate.py
    deps:
      - pipelines/simulate.py
      - src/cmw_ml
      - requirements.lock
    params: [simulate]
    outs:
      # Outputs persist, since DVC would otherwise delete them before a stage that may fail.
      - data/raw/simulated.csv: &keep {persist: true}

  ingest:
    cmd: python pipelines/ingest.py
    deps:
      - pipelines/ingest.py
      - src/cmw_ml
      - requirements.lock
      - ${data.path}
    params: [data, models, compare] # It reads the anchor, your own formulas and the groups too.
    outs:
      - data/processed/walls.csv: *keep
      - reports/data.json: *keep
      - reports/columns.csv: *keep
      - reports/audit.csv: *keep

  evaluate:
    cmd: python pipelines/evaluate.py
    deps:
      - pipelines/evaluate.py
      - src/cmw_ml
      - requirements.lock
      - data/processed/walls.csv
      - reports/data.json
    params: [models, evaluate]
    outs:
      - reports/predictions.csv: *keep
      - reports/metrics.json: *keep
      - reports/gaps.csv: *keep
      - reports/details/evaluate.json: *keep
      - reports/details/fold_importances.json: *keep

  regression:
    cmd: python pipelines/regression.py
    deps:
      - pipelines/regression.py
      - src/cmw_ml
      - requirements.lock
      - data/processed/walls.csv
      - reports/data.json
    outs:
      - reports/regression.csv: *keep
      - reports/influence.csv: *keep
      - reports/details/regression.json: *keep

  sensitivity:
    cmd: python pipelines/sensitivity.py
    deps:
      - pipelines/sensitivity.py
      - src/cmw_ml
      - requirements.lock
      - data/processed/walls.csv
      - reports/data.json
      - reports/predictions.csv
      - reports/details/evaluate.json
      - reports/details/fold_importances.json
    params: [models, evaluate.seed, sensitivity]
    outs:
      - reports/importance.csv: *keep
      - reports/response.csv: *keep
      - reports/shap.csv: *keep
      - reports/details/sensitivity.json: *keep

  local_tests:
    cmd: python pipelines/local_tests.py
    deps:
      - pipelines/local_tests.py
      - src/cmw_ml
      - requirements.lock
      - data/processed/walls.csv
      - reports/data.json
      - reports/details/evaluate.json
    params: [models, evaluate, train.level]
    outs:
      - reports/local_tests.csv: *keep
      - reports/details/local_tests.json: *keep

  compare:
    cmd: python pipelines/compare.py
    deps:
      - pipelines/compare.py
      - src/cmw_ml
      - requirements.lock
      - data/processed/walls.csv
      - reports/data.json
      - reports/predictions.csv
      - reports/details/evaluate.json
    params: [compare]
    outs:
      - reports/comparison.csv: *keep
      - reports/same_walls.csv: *keep
      - reports/groups.csv: *keep
      - reports/formula_predictions.csv: *keep
      - reports/details/compare.json: *keep

  train:
    cmd: python pipelines/train.py
    deps:
      - pipelines/train.py
      - src/cmw_ml
      - requirements.lock
      - data/processed/walls.csv
      - reports/data.json
      - reports/predictions.csv
      - reports/metrics.json
      - reports/comparison.csv
      - reports/same_walls.csv
      - reports/details/evaluate.json
    params: [models, evaluate.seed, train]
    outs:
      - models: *keep
      - reports/interval_predictions.csv: *keep
      - reports/intervals.json: *keep
    metrics:
      - reports/headline.json: *keep

  report:
    cmd: python pipelines/report.py
    deps:
      - pipelines/report.py
      - src/cmw_ml
      - requirements.lock
      - data/processed/walls.csv
      - reports/data.json
      - models
      - reports/columns.csv
      - reports/audit.csv
      - reports/metrics.json
      - reports/predictions.csv
      - reports/gaps.csv
      - reports/regression.csv
      - reports/influence.csv
      - reports/importance.csv
      - reports/response.csv
      - reports/shap.csv
      - reports/local_tests.csv
      - reports/comparison.csv
      - reports/same_walls.csv
      - reports/groups.csv
      - reports/formula_predictions.csv
      - reports/interval_predictions.csv
      - reports/details/evaluate.json
      - reports/details/regression.json
      - reports/details/sensitivity.json
      - reports/details/local_tests.json
      - reports/details/compare.json
    params: [data, simulate, models, evaluate, sensitivity, compare, train]
    outs:
      - reports/report.html: *keep
      - reports/summary.txt: *keep
      - reports/params.yaml: *keep
      - reports/figures: *keep
      - reports/equation.txt: *keep
      - reports/equation.xlsx: *keep
      - reports/tables.tex: *keep
      - reports/details/manifest.json: *keep

  track:
    cmd: python pipelines/track.py
    deps:
      - pipelines/track.py
      - src/cmw_ml
      - requirements.lock
      - reports/report.html
      - reports/details/manifest.json # It has the hash of every other result.
    params: [track]
    outs:
      - reports/details/track.json: *keep

plots:
  - reports/figures/fit.png
  - reports/figures/scores.png
  - reports/figures/models.png
  - reports/figures/formulas.png
  - reports/figures/fits_and_importance.png
  - reports/figures/importance.png
  - reports/figures/response.png
  - reports/figures/residuals.png
  - reports/figures/coverage.png
  - reports/figures/relationships.png
  - reports/figures/campaigns.png
  - reports/figures/local_tests.png
  - reports/figures/shap.png
