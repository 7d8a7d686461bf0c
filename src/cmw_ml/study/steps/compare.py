"""Score the published formulas and codes beside the models' out-of-fold predictions."""

from cmw_ml.learning.validation import comparison
from cmw_ml.learning.validation.findings import generator_note
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace
from cmw_ml.walls.provenance import Provenance


def compare(settings: Settings, workspace: Workspace) -> None:
    """Write the scores and the design factors of every model and formula, on all walls and by group."""
    walls = workspace.walls()
    result = comparison.compare(
        walls,
        workspace.table("predictions"),
        samples=settings.compare.bootstrap,
        seed=settings.compare.seed,
        models_left_out=workspace.json("details/evaluate").get("left_out"),
        gaps=workspace.json("data")["fill_gaps"],
    )
    provenance = Provenance.of(walls)
    note = generator_note(workspace.target(), provenance) if provenance.simulated else ""
    tested = walls.filter(["specimen", "campaign", workspace.target().name])
    workspace.write_table("comparison", result.table.assign(note=note))
    workspace.write_table("same_walls", result.same_walls)
    workspace.write_table("groups", result.groups)
    workspace.write_table("formula_predictions", tested.join(result.published))
    workspace.write_json("details/compare", {"notes": result.notes})
