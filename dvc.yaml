# A stage's deps are its data, then the packages that it imports; a test holds these lists to the imports.
# Outputs persist, since DVC would otherwise delete them before a stage that may fail.
stages:
  simulate:
    cmd: python pipelines/simulate.py
    deps: [pipelines/simulate.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/messages, src/cmw_ml/study,
      src/cmw_ml/tables, src/cmw_ml/walls, src/cmw_ml/console.py, src/cmw_ml/errors.py, src/cmw_ml/files.py,
      src/cmw_ml/old_names.py, src/cmw_ml/quantities.py]
    params: [simulate]
    outs: [data/raw/simulated.csv: &keep {persist: true}]

  ingest:
    cmd: python pipelines/ingest.py
    deps: ["${data.path}",
      pipelines/ingest.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/messages, src/cmw_ml/study,
      src/cmw_ml/tables, src/cmw_ml/walls, src/cmw_ml/console.py, src/cmw_ml/errors.py, src/cmw_ml/files.py,
      src/cmw_ml/old_names.py, src/cmw_ml/printing.py, src/cmw_ml/quantities.py]
    params: [data, compare]
    outs: [data/processed/walls.csv: *keep, reports/data.json: *keep, reports/columns.csv: *keep,
      reports/audit.csv: *keep]

  evaluate:
    cmd: python pipelines/evaluate.py
    deps: [data/processed/walls.csv, reports/data.json,
      pipelines/evaluate.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/learning, src/cmw_ml/messages,
      src/cmw_ml/study, src/cmw_ml/tables, src/cmw_ml/console.py, src/cmw_ml/errors.py, src/cmw_ml/files.py,
      src/cmw_ml/old_names.py, src/cmw_ml/quantities.py]
    params: [models, evaluate]
    outs: [reports/predictions.csv: *keep, reports/metrics.json: *keep, reports/gaps.csv: *keep,
      reports/details/evaluate.json: *keep, reports/details/fold_importances.json: *keep]

  regression:
    cmd: python pipelines/regression.py
    deps: [data/processed/walls.csv, reports/data.json,
      pipelines/regression.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/learning, src/cmw_ml/messages,
      src/cmw_ml/study, src/cmw_ml/tables, src/cmw_ml/console.py, src/cmw_ml/errors.py, src/cmw_ml/files.py,
      src/cmw_ml/old_names.py, src/cmw_ml/quantities.py]
    outs: [reports/regression.csv: *keep, reports/influence.csv: *keep, reports/details/regression.json: *keep]

  sensitivity:
    cmd: python pipelines/sensitivity.py
    deps: [data/processed/walls.csv, reports/data.json, reports/predictions.csv, reports/details/evaluate.json,
      reports/details/fold_importances.json,
      pipelines/sensitivity.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/learning, src/cmw_ml/messages,
      src/cmw_ml/study, src/cmw_ml/tables, src/cmw_ml/console.py, src/cmw_ml/errors.py, src/cmw_ml/files.py,
      src/cmw_ml/old_names.py, src/cmw_ml/quantities.py]
    params: [models, evaluate.seed, sensitivity]
    outs: [reports/importance.csv: *keep, reports/response.csv: *keep, reports/shap.csv: *keep,
      reports/details/sensitivity.json: *keep]

  local_tests:
    cmd: python pipelines/local_tests.py
    deps: [data/processed/walls.csv, reports/data.json, reports/details/evaluate.json,
      pipelines/local_tests.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/learning, src/cmw_ml/messages,
      src/cmw_ml/study, src/cmw_ml/tables, src/cmw_ml/console.py, src/cmw_ml/errors.py, src/cmw_ml/files.py,
      src/cmw_ml/old_names.py, src/cmw_ml/quantities.py]
    params: [models, evaluate, train.level]
    outs: [reports/local_tests.csv: *keep, reports/details/local_tests.json: *keep]

  compare:
    cmd: python pipelines/compare.py
    deps: [data/processed/walls.csv, reports/data.json, reports/predictions.csv, reports/details/evaluate.json,
      pipelines/compare.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/learning, src/cmw_ml/messages,
      src/cmw_ml/study, src/cmw_ml/tables, src/cmw_ml/walls, src/cmw_ml/console.py, src/cmw_ml/errors.py,
      src/cmw_ml/files.py, src/cmw_ml/old_names.py, src/cmw_ml/quantities.py]
    params: [compare]
    outs: [reports/comparison.csv: *keep, reports/same_walls.csv: *keep, reports/formula_predictions.csv: *keep,
      reports/details/compare.json: *keep]

  train:
    cmd: python pipelines/train.py
    deps: [data/processed/walls.csv, reports/data.json, reports/predictions.csv, reports/metrics.json,
      reports/comparison.csv, reports/same_walls.csv, reports/details/evaluate.json,
      pipelines/train.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/learning, src/cmw_ml/messages,
      src/cmw_ml/study, src/cmw_ml/tables, src/cmw_ml/walls, src/cmw_ml/console.py, src/cmw_ml/errors.py,
      src/cmw_ml/files.py, src/cmw_ml/old_names.py, src/cmw_ml/printing.py, src/cmw_ml/quantities.py,
      src/cmw_ml/version.py]
    params: [models, evaluate.seed, train]
    outs: [models: *keep, reports/interval_predictions.csv: *keep, reports/intervals.json: *keep]
    metrics: [reports/headline.json: *keep]

  report:
    cmd: python pipelines/report.py
    deps: [data/processed/walls.csv, reports/data.json, reports/metrics.json, reports/predictions.csv,
      reports/regression.csv, reports/influence.csv, reports/importance.csv, reports/response.csv,
      reports/local_tests.csv, reports/comparison.csv, reports/formula_predictions.csv,
      reports/interval_predictions.csv, reports/details/evaluate.json, reports/details/regression.json,
      reports/details/sensitivity.json, reports/details/local_tests.json, reports/details/compare.json,
      reports/gaps.csv, reports/same_walls.csv, reports/shap.csv, reports/columns.csv, reports/audit.csv, models,
      pipelines/report.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/learning, src/cmw_ml/messages,
      src/cmw_ml/reporting/campaign_plots.py, src/cmw_ml/reporting/equation.py,
      src/cmw_ml/reporting/equation_workbook.py, src/cmw_ml/reporting/findings.py, src/cmw_ml/reporting/names.py,
      src/cmw_ml/reporting/plots.py, src/cmw_ml/reporting/report.py, src/cmw_ml/reporting/results.py,
      src/cmw_ml/reporting/study_figures.py, src/cmw_ml/reporting/style.py, src/cmw_ml/reporting/templates,
      src/cmw_ml/study, src/cmw_ml/tables, src/cmw_ml/walls, src/cmw_ml/console.py, src/cmw_ml/errors.py,
      src/cmw_ml/files.py, src/cmw_ml/old_names.py, src/cmw_ml/printing.py, src/cmw_ml/quantities.py,
      src/cmw_ml/version.py]
    params: [data, simulate, models, evaluate, sensitivity, compare, train]
    outs: [reports/report.html: *keep, reports/summary.txt: *keep, reports/params.yaml: *keep, reports/figures: *keep,
      reports/equation.txt: *keep, reports/equation.xlsx: *keep, reports/details/manifest.json: *keep]

  track:
    cmd: python pipelines/track.py
    deps: [reports/details/manifest.json, reports/report.html, # The manifest has the hash of every other result.
      pipelines/track.py, requirements.lock, src/cmw_ml/formulas, src/cmw_ml/learning, src/cmw_ml/messages,
      src/cmw_ml/reporting/results.py, src/cmw_ml/study, src/cmw_ml/tables, src/cmw_ml/walls, src/cmw_ml/console.py,
      src/cmw_ml/errors.py, src/cmw_ml/files.py, src/cmw_ml/old_names.py, src/cmw_ml/printing.py,
      src/cmw_ml/quantities.py, src/cmw_ml/version.py]
    params: [track]
    outs: [reports/details/track.json: *keep]

plots: [reports/figures/scores.png, reports/figures/models.png, reports/figures/formulas.png,
  reports/figures/fits_and_importance.png, reports/figures/importance.png, reports/figures/response.png,
  reports/figures/residuals.png, reports/figures/coverage.png, reports/figures/relationships.png,
  reports/figures/campaigns.png, reports/figures/local_tests.png, reports/figures/shap.png]
