"""Everything that a study found, as the figures and the report take it."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.validation.scores import OWN, by_model, strictest_protocol
from cmw_ml.printing import Brief
from cmw_ml.quantities import Floats
from cmw_ml.targets import Target
from cmw_ml.walls.provenance import Provenance
from cmw_ml.walls.study_columns import StudyColumns


@dataclass(frozen=True, repr=False)
class Results(Brief):
    """Each table is the file of that name in `reports`. `notes` are by step.

    `scatter` is the anchored model's, between and within campaigns, and `anchor` the formula that it starts from.
    `chosen[protocol][model]` has the settings chosen in each fold, and `equation` is the model of that name.
    `audit` is None for a study by a release that made none.
    """

    walls: pd.DataFrame
    data: dict[str, Any]
    metrics: dict[str, dict[str, dict[str, float | None]]]
    notes: dict[str, list[str]]
    predictor: Predictor
    predictions: pd.DataFrame
    comparison: pd.DataFrame
    formula_predictions: pd.DataFrame
    regression: pd.DataFrame
    influence: pd.DataFrame
    importance: pd.DataFrame
    response: pd.DataFrame
    interval_predictions: pd.DataFrame
    local_tests: pd.DataFrame = field(default_factory=pd.DataFrame)
    scatter: dict[str, dict[str, float]] | None = None
    anchor: str | None = None
    gaps: pd.DataFrame = field(default_factory=pd.DataFrame)
    same_walls: pd.DataFrame = field(default_factory=pd.DataFrame)
    shap: pd.DataFrame = field(default_factory=pd.DataFrame)
    chosen: dict[str, dict[str, list[dict[str, Any]]]] = field(default_factory=dict)
    equation: Predictor | None = None
    audit: pd.DataFrame | None = None
    groups: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def columns(self) -> StudyColumns:
        """The header, role and unit of each column that the study used."""
        return self.predictor.columns

    @property
    def target(self) -> Target:
        """What the study learned."""
        return self.columns.target

    @property
    def observed(self) -> str:
        """What a label calls the walls' own results."""
        return "Simulated" if self.provenance.simulated else "Test"

    @property
    def has_twins(self) -> bool:
        """Whether the audit found a test, or a source, that seems to be in two campaigns."""
        return self.audit is not None and bool(self.audit["kind"].isin(["repeat", "similar_source"]).any())

    @property
    def provenance(self) -> Provenance:
        """The origin and the system of the walls."""
        return Provenance.of(self.walls)

    @property
    def inputs(self) -> list[str]:
        """The names of the models' inputs."""
        return list(self.data["inputs"])

    @property
    def own_formulas(self) -> list[str]:
        """The names of the formulas that are columns of the user's table."""
        return list(self.comparison.loc[self.comparison["kind"] == OWN, "name"].unique())

    @property
    def protocol(self) -> str:
        """The folds that decide: unseen campaigns, where they were scored."""
        return strictest_protocol(self.comparison)

    def left_out(self, model: str, protocol: str | None = None) -> Floats:
        """A model's out-of-fold predictions in the first run, by default under the strictest protocol."""
        return by_model(self.predictions[self.predictions["model"] == model], protocol or self.protocol)[model][0]
