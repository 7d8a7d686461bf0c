data:
  # The wall table: CSV, TSV, xlsx, xls or ods (docs/data.md). This default is 105 simulated walls.
  path: data/raw/simulated.csv
  sheet: null # A name, or a number from 1; needed only if several sheets hold a table.
  columns: {} # Headers that are not recognised, such as {"Alto libre": "height [m]", "Obs": ignore}.
  decimal: null # point or comma; needed only if the file's numbers are ambiguous.
  encoding: null # Needed only if it is not UTF-8, UTF-16 or Windows-1252.
  # The wall system, for rows that state none: confined, infilled_frame, unreinforced, reinforced or concrete.
  # null means confined. If the table has no tie columns, the results then say that this is assumed.
  # docs/data.md describes the systems. docs/database.md has the settings for a real table of concrete walls.
  system: null
  # What is learned: tau, peak_drift, ultimate_drift, tau_cr (cracking), or a column of your own (docs/targets.md).
  target: tau
  # The models' inputs, such as [tau_m0, sigma_0, h_over_l, Unit type]. An input may be categorical.
  # null means the default inputs of the wall system (docs/data.md). For confined walls, these are the paper's seven.
  inputs: null
  extra_inputs: [] # Further columns for the models, such as [holes].
  estimate_tau_m0: false # Where tau_m0 is blank, use 0.25 sqrt(f_m), and mark the wall.
  # A table compiled from the literature (docs/database.md):
  gaps: stop # At a missing value: stop, drop the row, or fill (impute it from each fold's training walls).
  drop_incomplete: false # true is the same as gaps: drop.
  missing: [] # Further codes for a missing value, such as [-999]. "fm=0" applies only to that column.
  unreadable: stop # At a cell that is not a number: stop, or blank to take it as missing.
  combine: null # mean, min or max, where several columns mean one quantity, such as the two directions of loading.
  keep: {} # Keep only these rows, such as {Failure: [shear, mixed], Retrofitted: 0}.
  define: {} # New columns, such as {load_ratio: sigma_0 / f_m}, to use as inputs or formulas (docs/own_formulas.md).

# Simulated confined walls: tau = Eq. 8 x a campaign effect x a wall's own scatter.
# Every number here is our assumption of what is plausible. None comes from tests.
# Geometry, loads and f_m follow from the ratios, by the assumptions in docs/data.md.
simulate:
  seed: 2010
  walls: 105
  campaigns: 20
  campaign_scatter: 0.15 # Standard deviation of the log of the campaign effect.
  wall_scatter: 0.10 # Standard deviation of the log of a wall's own scatter.
  spread_in_campaign: 0.25 # The share of each range that one campaign's walls span.
  ranges: # Eq. 8 must be positive throughout. Stresses in MPa.
    tau_m0: [0.3, 1.1]
    sigma_0: [0.0, 0.9]
    h_over_l: [0.6, 1.5]
    am_over_at: [0.75, 0.92]
    r: [0.006, 0.025]
    f_y: [280.0, 550.0]
    f_c: [15.0, 32.0]

models:
  # null means all: regression, regression_4, svm, knn, tree, mlp, extra_trees, gaussian_process,
  # calibrated_formula, anchored, boosting, anchored_trees and equation. The mean is always scored, as the baseline.
  names: null
  # The formula that anchored, anchored_trees and equation start from: a published one, or one of compare.own_formulas.
  anchor: null # null means Eq. 8 for the first two, where the inputs allow it.
  # Parameters of the estimators (docs/methods.md), such as svm: {C: 10, gamma: [0.03, 0.1]}.
  options:
    calibrated_formula:
      formula: riahi_2009

evaluate:
  seed: 2010 # Seeds the folds, the hyperparameter searches and the models.
  runs: 10
  folds: 5
  campaign_folds: 25 # One campaign is left out at a time; with more campaigns than this, several share a fold.

sensitivity:
  levels: 7

compare:
  seed: 2010
  bootstrap: 2000
  own_formulas: [] # Columns of your table that hold a formula's strength, such as ["v_aci [kN]"].
  groups: [] # Headers by whose values the scores are also given, such as [Failure mode].

train:
  model: null # The predictor. null means the learned model with the lowest MAE on unseen campaigns.
  level: 0.9 # The level of the prediction interval whose coverage is measured.
  choose_again: false # Repeat the choice of model for each fold when coverage is measured. It takes minutes.

track:
  experiment: cmw-ml

jobs: -1 # The number of processes; -1 means one per core. Results do not depend on it.
