"""Score the published formulas and codes beside the models' out-of-fold predictions."""

from cmw_ml.learning.validation import comparison
from cmw_ml.learning.validation.findings import GENERATOR_NOTE
from cmw_ml.quantities import TARGET
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace
from cmw_ml.walls.provenance import Provenance


def compare(settings: Settings, workspace: Workspace) -> None:
    walls, plan = workspace.walls(), settings.compare
    left_out = workspace.json("details/evaluate").get("left_out")
    predictions, gaps = workspace.table("predictions"), workspace.json("data")["fill_gaps"]
    result = comparison.compare(walls, predictions, plan.bootstrap, plan.seed, left_out, gaps)
    note = GENERATOR_NOTE if Provenance.of(walls).simulated else ""
    workspace.write_table("comparison", result.table.assign(note=note))
    workspace.write_table("same_walls", result.same_walls)
    workspace.write_table("formula_predictions", walls[["specimen", TARGET]].join(result.published))
    workspace.write_json("details/compare", {"notes": result.notes})
