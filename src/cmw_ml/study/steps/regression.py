"""Fit the multiple regression on all walls, with its statistics."""

from cmw_ml.learning.explanation.regression import regress
from cmw_ml.study.settings import Settings
from cmw_ml.study.workspace import Workspace


def regression(settings: Settings, workspace: Workspace) -> None:
    """Write the regression's coefficients, and each wall's influence on them."""
    tables = regress(workspace.walls(), workspace.json("data")["inputs"])
    workspace.write_table("regression", tables.coefficients)
    workspace.write_table("influence", tables.influence)
    workspace.write_json("details/regression", {"notes": tables.notes})
