"""Fit the multiple regression on all walls, with its statistics."""

from cmw_ml.learning.explanation.regression import regress
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace
from cmw_ml.targets import is_formula_column


def regression(settings: Settings, workspace: Workspace) -> None:
    """Write the regression's coefficients, and each wall's influence on them."""
    # An anchor follows the other inputs, and would take their effects.
    inputs = [name for name in workspace.json("data")["inputs"] if not is_formula_column(name)]
    tables = regress(workspace.walls(), inputs, workspace.target().name)
    workspace.write_table("regression", tables.coefficients)
    workspace.write_table("influence", tables.influence)
    workspace.write_json("details/regression", {"notes": tables.notes})
