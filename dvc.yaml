# A stage depends on the source files that it imports, and a test keeps these lists exact.
# Outputs persist, since DVC would otherwise delete them before a stage that may fail.
stages:
  simulate:
    cmd: python pipelines/simulate.py
    deps:
      - requirements.lock
      - pipelines/simulate.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/published.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/simulate.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/writer.py
      - src/cmw_ml/walls/simulation.py
    params: [simulate]
    outs:
      - data/raw/simulated.csv: {persist: true}

  ingest:
    cmd: python pipelines/ingest.py
    deps:
      - ${data.path}
      - requirements.lock
      - pipelines/ingest.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/ingest.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/columns.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/grid.py
      - src/cmw_ml/tables/headers.py
      - src/cmw_ml/tables/layout.py
      - src/cmw_ml/tables/limits.py
      - src/cmw_ml/tables/numbers.py
      - src/cmw_ml/tables/reader.py
      - src/cmw_ml/tables/table.py
      - src/cmw_ml/tables/textfile.py
      - src/cmw_ml/tables/units.py
      - src/cmw_ml/tables/workbook.py
      - src/cmw_ml/tables/writer.py
      - src/cmw_ml/tables/xlsx_cells.py
      - src/cmw_ml/walls/completeness.py
      - src/cmw_ml/walls/derivation.py
      - src/cmw_ml/walls/labels.py
      - src/cmw_ml/walls/limits.py
      - src/cmw_ml/walls/provenance.py
      - src/cmw_ml/walls/reading.py
      - src/cmw_ml/walls/vocabulary.py
    params: [data]
    outs:
      - data/processed/walls.csv: {persist: true}
      - reports/data.json: {persist: true}

  evaluate:
    cmd: python pipelines/evaluate.py
    deps:
      - data/processed/walls.csv
      - reports/data.json
      - requirements.lock
      - pipelines/evaluate.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/published.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/learning/anchored.py
      - src/cmw_ml/learning/estimators.py
      - src/cmw_ml/learning/folds.py
      - src/cmw_ml/learning/metrics.py
      - src/cmw_ml/learning/models.py
      - src/cmw_ml/learning/network.py
      - src/cmw_ml/learning/parallel.py
      - src/cmw_ml/learning/predictions.py
      - src/cmw_ml/learning/process.py
      - src/cmw_ml/learning/searched.py
      - src/cmw_ml/learning/validation.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/study/recipes.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/evaluate.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/writer.py
    params: [models, evaluate]
    outs:
      - reports/predictions.csv: {persist: true}
      - reports/details/evaluate.json: {persist: true}
    metrics:
      - reports/metrics.json: {persist: true}

  regression:
    cmd: python pipelines/regression.py
    deps:
      - data/processed/walls.csv
      - reports/data.json
      - requirements.lock
      - pipelines/regression.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/published.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/learning/folds.py
      - src/cmw_ml/learning/mixed.py
      - src/cmw_ml/learning/regression.py
      - src/cmw_ml/learning/searched.py
      - src/cmw_ml/learning/truth.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/regression.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/writer.py
    outs:
      - reports/regression.csv: {persist: true}
      - reports/influence.csv: {persist: true}
      - reports/details/regression.json: {persist: true}

  sensitivity:
    cmd: python pipelines/sensitivity.py
    deps:
      - data/processed/walls.csv
      - reports/data.json
      - reports/predictions.csv
      - reports/details/evaluate.json
      - requirements.lock
      - pipelines/sensitivity.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/published.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/learning/anchored.py
      - src/cmw_ml/learning/estimators.py
      - src/cmw_ml/learning/folds.py
      - src/cmw_ml/learning/metrics.py
      - src/cmw_ml/learning/models.py
      - src/cmw_ml/learning/network.py
      - src/cmw_ml/learning/parallel.py
      - src/cmw_ml/learning/predictions.py
      - src/cmw_ml/learning/process.py
      - src/cmw_ml/learning/searched.py
      - src/cmw_ml/learning/sensitivity.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/study/recipes.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/sensitivity.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/writer.py
    params: [models, evaluate.seed, sensitivity]
    outs:
      - reports/importance.csv: {persist: true}
      - reports/response.csv: {persist: true}
      - reports/details/sensitivity.json: {persist: true}

  local_tests:
    cmd: python pipelines/local_tests.py
    deps:
      - data/processed/walls.csv
      - reports/data.json
      - requirements.lock
      - pipelines/local_tests.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/published.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/learning/anchored.py
      - src/cmw_ml/learning/estimators.py
      - src/cmw_ml/learning/folds.py
      - src/cmw_ml/learning/local_tests.py
      - src/cmw_ml/learning/models.py
      - src/cmw_ml/learning/network.py
      - src/cmw_ml/learning/parallel.py
      - src/cmw_ml/learning/process.py
      - src/cmw_ml/learning/searched.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/study/recipes.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/local_tests.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/writer.py
    params: [models, evaluate, train]
    outs:
      - reports/local_tests.csv: {persist: true}
      - reports/details/local_tests.json: {persist: true}

  compare:
    cmd: python pipelines/compare.py
    deps:
      - data/processed/walls.csv
      - reports/data.json
      - reports/predictions.csv
      - reports/details/evaluate.json
      - requirements.lock
      - pipelines/compare.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/codes.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/published.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/learning/anchored.py
      - src/cmw_ml/learning/comparison.py
      - src/cmw_ml/learning/estimators.py
      - src/cmw_ml/learning/folds.py
      - src/cmw_ml/learning/metrics.py
      - src/cmw_ml/learning/models.py
      - src/cmw_ml/learning/network.py
      - src/cmw_ml/learning/predictions.py
      - src/cmw_ml/learning/process.py
      - src/cmw_ml/learning/searched.py
      - src/cmw_ml/learning/verdict.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/compare.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/writer.py
      - src/cmw_ml/walls/provenance.py
    params: [compare]
    outs:
      - reports/comparison.csv: {persist: true}
      - reports/formula_predictions.csv: {persist: true}
      - reports/details/compare.json: {persist: true}

  train:
    cmd: python pipelines/train.py
    deps:
      - data/processed/walls.csv
      - reports/data.json
      - reports/predictions.csv
      - reports/metrics.json
      - reports/comparison.csv
      - reports/details/evaluate.json
      - requirements.lock
      - pipelines/train.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/published.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/learning/anchored.py
      - src/cmw_ml/learning/assessment.py
      - src/cmw_ml/learning/calibrated.py
      - src/cmw_ml/learning/calibration.py
      - src/cmw_ml/learning/coverage.py
      - src/cmw_ml/learning/description.py
      - src/cmw_ml/learning/estimators.py
      - src/cmw_ml/learning/folds.py
      - src/cmw_ml/learning/intervals.py
      - src/cmw_ml/learning/models.py
      - src/cmw_ml/learning/network.py
      - src/cmw_ml/learning/parallel.py
      - src/cmw_ml/learning/predictions.py
      - src/cmw_ml/learning/predictor.py
      - src/cmw_ml/learning/process.py
      - src/cmw_ml/learning/published.py
      - src/cmw_ml/learning/record.py
      - src/cmw_ml/learning/searched.py
      - src/cmw_ml/learning/validation.py
      - src/cmw_ml/learning/verdict.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/study/recipes.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/train.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/columns.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/grid.py
      - src/cmw_ml/tables/headers.py
      - src/cmw_ml/tables/layout.py
      - src/cmw_ml/tables/limits.py
      - src/cmw_ml/tables/numbers.py
      - src/cmw_ml/tables/reader.py
      - src/cmw_ml/tables/table.py
      - src/cmw_ml/tables/textfile.py
      - src/cmw_ml/tables/units.py
      - src/cmw_ml/tables/workbook.py
      - src/cmw_ml/tables/writer.py
      - src/cmw_ml/tables/xlsx_cells.py
      - src/cmw_ml/version.py
      - src/cmw_ml/walls/completeness.py
      - src/cmw_ml/walls/derivation.py
      - src/cmw_ml/walls/labels.py
      - src/cmw_ml/walls/limits.py
      - src/cmw_ml/walls/provenance.py
      - src/cmw_ml/walls/reading.py
      - src/cmw_ml/walls/vocabulary.py
    params: [models, evaluate.seed, train]
    outs:
      - models: {persist: true}
      - reports/interval_predictions.csv: {persist: true}
    metrics:
      - reports/intervals.json: {persist: true}

  report:
    cmd: python pipelines/report.py
    deps:
      - data/processed/walls.csv
      - reports/data.json
      - reports/metrics.json
      - reports/predictions.csv
      - reports/details/evaluate.json
      - reports/regression.csv
      - reports/influence.csv
      - reports/details/regression.json
      - reports/importance.csv
      - reports/response.csv
      - reports/details/sensitivity.json
      - reports/local_tests.csv
      - reports/details/local_tests.json
      - reports/comparison.csv
      - reports/formula_predictions.csv
      - reports/details/compare.json
      - models/predictor.pkl
      - reports/interval_predictions.csv
      - requirements.lock
      - pipelines/report.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/codes.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/published.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/learning/anchored.py
      - src/cmw_ml/learning/assessment.py
      - src/cmw_ml/learning/calibrated.py
      - src/cmw_ml/learning/calibration.py
      - src/cmw_ml/learning/description.py
      - src/cmw_ml/learning/estimators.py
      - src/cmw_ml/learning/folds.py
      - src/cmw_ml/learning/intervals.py
      - src/cmw_ml/learning/local_tests.py
      - src/cmw_ml/learning/metrics.py
      - src/cmw_ml/learning/models.py
      - src/cmw_ml/learning/network.py
      - src/cmw_ml/learning/parallel.py
      - src/cmw_ml/learning/predictions.py
      - src/cmw_ml/learning/predictor.py
      - src/cmw_ml/learning/process.py
      - src/cmw_ml/learning/published.py
      - src/cmw_ml/learning/record.py
      - src/cmw_ml/learning/searched.py
      - src/cmw_ml/learning/sensitivity.py
      - src/cmw_ml/learning/verdict.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/reporting/campaign_plots.py
      - src/cmw_ml/reporting/findings.py
      - src/cmw_ml/reporting/plots.py
      - src/cmw_ml/reporting/report.py
      - src/cmw_ml/reporting/results.py
      - src/cmw_ml/reporting/study_figures.py
      - src/cmw_ml/reporting/style.py
      - src/cmw_ml/study/results.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/report.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/columns.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/grid.py
      - src/cmw_ml/tables/headers.py
      - src/cmw_ml/tables/layout.py
      - src/cmw_ml/tables/limits.py
      - src/cmw_ml/tables/numbers.py
      - src/cmw_ml/tables/reader.py
      - src/cmw_ml/tables/table.py
      - src/cmw_ml/tables/textfile.py
      - src/cmw_ml/tables/units.py
      - src/cmw_ml/tables/workbook.py
      - src/cmw_ml/tables/writer.py
      - src/cmw_ml/tables/xlsx_cells.py
      - src/cmw_ml/version.py
      - src/cmw_ml/walls/completeness.py
      - src/cmw_ml/walls/derivation.py
      - src/cmw_ml/walls/labels.py
      - src/cmw_ml/walls/limits.py
      - src/cmw_ml/walls/provenance.py
      - src/cmw_ml/walls/reading.py
      - src/cmw_ml/walls/vocabulary.py
      - src/cmw_ml/reporting/templates
    params: [data, simulate, models, evaluate, sensitivity, compare, train]
    outs:
      - reports/report.html: {persist: true}
      - reports/summary.txt: {persist: true}
      - reports/params.yaml: {persist: true}
      - reports/figures: {persist: true}

  track:
    cmd: python pipelines/track.py
    deps:
      - data/processed/walls.csv
      - reports/data.json
      - reports/metrics.json
      - reports/predictions.csv
      - reports/details/evaluate.json
      - reports/regression.csv
      - reports/influence.csv
      - reports/details/regression.json
      - reports/importance.csv
      - reports/response.csv
      - reports/details/sensitivity.json
      - reports/local_tests.csv
      - reports/details/local_tests.json
      - reports/comparison.csv
      - reports/formula_predictions.csv
      - reports/details/compare.json
      - models/predictor.pkl
      - reports/interval_predictions.csv
      - reports/report.html
      - reports/params.yaml
      - requirements.lock
      - pipelines/track.py
      - src/cmw_ml/console.py
      - src/cmw_ml/errors.py
      - src/cmw_ml/files.py
      - src/cmw_ml/formulas/definition.py
      - src/cmw_ml/formulas/published.py
      - src/cmw_ml/formulas/section.py
      - src/cmw_ml/learning/anchored.py
      - src/cmw_ml/learning/assessment.py
      - src/cmw_ml/learning/calibrated.py
      - src/cmw_ml/learning/calibration.py
      - src/cmw_ml/learning/description.py
      - src/cmw_ml/learning/estimators.py
      - src/cmw_ml/learning/folds.py
      - src/cmw_ml/learning/intervals.py
      - src/cmw_ml/learning/metrics.py
      - src/cmw_ml/learning/models.py
      - src/cmw_ml/learning/network.py
      - src/cmw_ml/learning/predictions.py
      - src/cmw_ml/learning/predictor.py
      - src/cmw_ml/learning/process.py
      - src/cmw_ml/learning/published.py
      - src/cmw_ml/learning/record.py
      - src/cmw_ml/learning/searched.py
      - src/cmw_ml/learning/verdict.py
      - src/cmw_ml/phrases.py
      - src/cmw_ml/quantities.py
      - src/cmw_ml/reporting/results.py
      - src/cmw_ml/study/results.py
      - src/cmw_ml/study/settings.py
      - src/cmw_ml/study/stage.py
      - src/cmw_ml/study/steps/track.py
      - src/cmw_ml/study/store.py
      - src/cmw_ml/study/tracking.py
      - src/cmw_ml/study/workspace.py
      - src/cmw_ml/tables/columns.py
      - src/cmw_ml/tables/escaping.py
      - src/cmw_ml/tables/grid.py
      - src/cmw_ml/tables/headers.py
      - src/cmw_ml/tables/layout.py
      - src/cmw_ml/tables/limits.py
      - src/cmw_ml/tables/numbers.py
      - src/cmw_ml/tables/reader.py
      - src/cmw_ml/tables/table.py
      - src/cmw_ml/tables/textfile.py
      - src/cmw_ml/tables/units.py
      - src/cmw_ml/tables/workbook.py
      - src/cmw_ml/tables/writer.py
      - src/cmw_ml/tables/xlsx_cells.py
      - src/cmw_ml/version.py
      - src/cmw_ml/walls/completeness.py
      - src/cmw_ml/walls/derivation.py
      - src/cmw_ml/walls/labels.py
      - src/cmw_ml/walls/limits.py
      - src/cmw_ml/walls/provenance.py
      - src/cmw_ml/walls/reading.py
      - src/cmw_ml/walls/vocabulary.py
    params: [track]
    outs:
      - reports/details/track.json: {persist: true}

plots:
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
