"""The whole assessment of a house, from its tables to a verdict."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import without_folders
from cmw_ml.house import caveats
from cmw_ml.house.checks import Checks, check_house
from cmw_ml.house.checks.beams import note_undeclared_beams
from cmw_ml.house.checks.tally import Tally
from cmw_ml.house.columns import column, wall_names
from cmw_ml.house.confined_geometry import geometry_cautions
from cmw_ml.house.frame.elastic import Elastic, analyse_elastic, storey_table
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.inputs.reading import read_house
from cmw_ml.house.model import House
from cmw_ml.house.performance import tables
from cmw_ml.house.performance.cases import Case
from cmw_ml.house.performance.damage import damage_table
from cmw_ml.house.performance.variants import analyse, build_springs, variant_sentences, variant_table
from cmw_ml.house.performance.verdict import NO_VERDICT, Verdict
from cmw_ml.house.predictor_inputs import needed_columns
from cmw_ml.house.settings import Assumption
from cmw_ml.house.wall.backbone import POINTS, backbone_assumptions, backbone_cautions
from cmw_ml.house.wall.drift_basis import (
    DRIFT_BASIS,
    basis_cell,
    drift_assumptions,
    drift_basis,
    late_end_cautions,
    own_drift_assumptions,
    with_house_basis,
    with_wall_basis,
)
from cmw_ml.house.wall.drift_predictors import DriftPredictors, open_drift_predictors
from cmw_ml.house.wall.learned_drifts import LearnedDrifts, learn_drifts
from cmw_ml.house.wall.section import tie_tension
from cmw_ml.house.wall.strength import ShearStrengths, shear_strengths
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import open_strength_predictor
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import grave
from cmw_ml.messages.phrases import listing
from cmw_ml.motions import Record, read_records
from cmw_ml.printing import as_html
from cmw_ml.targets import STRENGTH

#: The tables of an assessment, each of which `cmw-ml house` writes as NAME.csv.
TABLES = (
    "backbones",
    "walls",
    "storeys",
    "checks",
    "capacity",
    "performance",
    "wall_states",
    "variants",
    "links",
    "columns",
    "damage",
)


@dataclass(frozen=True, eq=False, repr=False)
class HouseAssessment:
    """What `assess_house` returns. Its words are in the language in which it was made.

    docs/house.md gives the columns of each table. Their names end in their units, which are SI.

    Attributes:
        house: The house as it was assessed.
        verdict: The pushover's, or None if one did not converge. The code checks are apart from it.
        basis: What the strengths rest on.
        backbones, walls, storeys, checks, capacity, performance, wall_states, variants: The tables.
        damage: The table of the damage index, or None without records.
        settings: Each setting as it was used.
        cases: Each pushover.
        not_checked: What the assessment leaves out.
        assumptions: What it rests on, each with the mark of its source.
        cautions: What deserves a look, the gravest first.
        links: The table of junctions and beams.
        columns: The table of what the tie columns and bond beams need, or None unless the code is Peru's.
        drift_basis: What learned drifts rest on. It is empty without a predictor of a drift.
        walls_outside_range: For the name of each predicted target, how many walls are outside its predictor's range.
        drift_basis_cell: The drifts' basis in a few words, as the tables of the whole house give it.
    """

    house: House
    verdict: Verdict | None
    basis: str
    backbones: pd.DataFrame
    walls: pd.DataFrame
    storeys: pd.DataFrame
    checks: pd.DataFrame
    capacity: pd.DataFrame
    performance: pd.DataFrame
    wall_states: pd.DataFrame
    variants: pd.DataFrame
    damage: pd.DataFrame | None
    settings: pd.DataFrame
    cases: tuple[Case, ...]
    not_checked: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    cautions: tuple[str, ...]
    links: pd.DataFrame = field(default_factory=pd.DataFrame)
    columns: pd.DataFrame | None = None
    drift_basis: str = ""
    walls_outside_range: dict[str, int] = field(default_factory=dict)
    drift_basis_cell: str = ""

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: table for name in TABLES if (table := getattr(self, name)) is not None}

    @property
    def valid_verdict(self) -> Verdict | None:
        """The verdict, unless there is none or its model does not apply to the house."""
        return self.verdict if self.verdict and self.verdict.applies else None

    @property
    def tally(self) -> Tally:
        """How many checks fail, pass and were not made."""
        return Tally.of(self.checks)

    @property
    def checks_summary(self) -> str:
        """The tally in words."""
        return self.tally.summary

    @property
    def about_the_model(self) -> tuple[str, ...]:
        """The sentences on the variants, and on what the model leaves out. There are none without a pushover."""
        if not self.cases:
            return ()
        return (
            *caveats.unknown_flexure(self.walls),
            *variant_sentences(self.variants),
            *caveats.coupling_cost(self.house, self.variants),
        )

    @property
    def summary(self) -> tuple[str, ...]:
        verdict = self.verdict.sentences if self.verdict else (tr(NO_VERDICT),)
        return (
            *caveats.light_floors(self.house),
            *verdict,
            *self.about_the_model,
            self.checks_summary,
            *filter(None, [self.basis, self.drift_basis]),
            tr(caveats.NOT_VALIDATED),
        )

    def __repr__(self) -> str:
        return "\n".join(self.summary)

    def _repr_html_(self) -> str:
        shown = self.variants.drop(columns=["change", "note", DRIFT_BASIS], errors="ignore")
        return as_html(shown, [*self.summary, *self.cautions])


def code_checks(house: Any) -> Checks:
    """The code checks alone, from the elastic analysis. They need no pushover, and take a fraction of a second.

    Args:
        house: A `House`, or anything that `read_house` takes.
    """
    house = read_house(house)
    structure = Structure(house)
    checks = note_undeclared_beams(check_house(house, analyse_elastic(structure), None), structure)
    return replace(checks, cautions=(*checks.cautions, *geometry_cautions(house)))


def _with_required_steel(structure: Structure, elastic: Elastic) -> Structure:
    """For the pushover, a wall with no steel takes what the code requires of it."""
    house = structure.house
    lacking = np.isnan(tie_tension(house.walls)) & ~np.isnan(column(house.walls, "column_width"))
    if not lacking.any() or (columns := check_house(house, elastic, None).columns) is None:
        return structure
    steel = columns["steel_required_mm2"].reindex(range(len(lacking))).to_numpy()
    if not (taken := lacking & ~np.isnan(steel)).any():
        return structure
    text = tr(
        "No steel is given for {walls}. The pushover takes the steel that art. 27 of E.070 requires. A house with "
        "less is weaker than shown.",
        walls=wall_names(house.walls, taken),
    )
    warn(grave(text))
    walls = house.walls.assign(column_steel_area=np.where(taken, steel, column(house.walls, "column_steel_area")))
    return Structure(replace(house, walls=walls), structure.links)


def _count_outside(walls: pd.DataFrame, strengths: ShearStrengths, learned: LearnedDrifts | None) -> dict[str, int]:
    """Return how many walls, over all storeys, are outside the range of the predictor of each target."""
    copies = column(walls, "count", 1)
    outside = {STRENGTH.name: strengths.outside_range != ""}
    if learned:
        outside |= {drift.target.name: drift.is_outside for drift in learned.both if drift.predictor}
    return {name: int(copies[is_outside].sum()) for name, is_outside in outside.items()}


def assess_house(
    house: Any,
    predictor: Predictor | str | os.PathLike[str] | None = None,
    *,
    records: Sequence[Record | str | os.PathLike[str]] = (),
    pgas: Sequence[float] | None = None,
    variants: bool = True,
    drifts: DriftPredictors = None,
) -> HouseAssessment:
    """A house's backbones, code checks, pushover and verdict.

    Args:
        house: A `House`, or anything that `read_house` takes. One that was edited is derived again.
        predictor: A predictor or its file; by default Eq. 8.
        records: Ground motions or their files, for the damage index.
        pgas: The peaks to scale each record to, in g. By default they are taken as recorded.
        variants: Whether to run other strengths, drifts, beams and coupling too. They take most of the time.
        drifts: A predictor of a drift or its file, or a list with one for each drift. By default the drifts are those
            of the settings.
    """
    if pgas is not None and not records:
        raise InputError(tr("A PGA scales records, and none is given. Give the records too."))
    predictor = open_strength_predictor(predictor)
    drift_predictors = open_drift_predictors(drifts)
    inputs = needed_columns(predictor, *drift_predictors)
    with collect_cautions() as cautions:
        house = read_house(house, predictor, drifts=drift_predictors)
        strengths = shear_strengths(house.walls, predictor, in_a_house=True)
        learned = learn_drifts(house.walls, drift_predictors, house.settings)
        structure = Structure(house)
        elastic = analyse_elastic(structure)
        pushed = _with_required_steel(structure, elastic)
        wall_drifts = learned.best if learned else None
        given = analyse(build_springs(pushed, strengths, wall_drifts=wall_drifts), measured=True)
        springs, cases, verdict = given.springs, given.cases, given.verdict
        storey_drifts = tables.storey_drifts(structure, cases, given.scope)
        checks = note_undeclared_beams(check_house(house, elastic, storey_drifts), structure)
        outside_range = learned.outside_range(strengths.outside_range) if learned else strengths.outside_range
        walls = tables.wall_table(springs, elastic, cases, checks.table, given.scope, outside_range)
        links = tables.link_table(structure, elastic, cases, given.scope)
        varied = variant_table(given, strengths, variants and verdict is not None and verdict.applies, learned)
        for message in (
            *caveats.light_floors(house),
            *caveats.pushover_cautions(house, cases, varied),
            *caveats.frame_cautions(house, links, inputs),
            *geometry_cautions(house),
            *backbone_cautions(springs.backbones),
            *late_end_cautions(house.walls, springs.backbones.ultimate, house.settings, learned),
            *house.cautions,
            *caveats.unused_columns(house, inputs),
            *checks.cautions,
            *house.spectrum.cautions,
        ):
            warn(message)
        motions = [one for given in records for one in ([given] if isinstance(given, Record) else read_records(given))]
        if simulated := listing(record.name for record in motions if record.simulated):
            warn(tr("The damage rests on simulated records, which are not earthquakes: {names}.", names=simulated))
        if motions and not cases:
            warn(tr("The records are not used: the damage index needs a pushover."))
        damage = damage_table(cases, motions, pgas) if motions and cases and verdict else None

    assumptions = (
        Assumption(caveats.strengths_note(house), ""),
        Assumption(tr("The site's spectrum: {label}.", label=house.spectrum.label), house.spectrum.mark),
        *caveats.house_assumptions(house, learned is not None),
        *drift_assumptions(learned, house.settings),
        *own_drift_assumptions(springs.backbones),
        *backbone_assumptions(house.settings, alone=False),
        *elastic.assumptions,
        *caveats.model_assumptions(house, links, damage is not None),
        *checks.assumptions,
    )
    cell = basis_cell(learned)
    return HouseAssessment(
        house=house,
        verdict=verdict,
        basis=strengths.basis,
        backbones=with_wall_basis(springs.backbones.table, learned, len(POINTS)),
        walls=with_wall_basis(walls, learned),
        storeys=tables.with_drifts(storey_table(house, springs.backbones, elastic), storey_drifts),
        checks=checks.table,
        capacity=with_house_basis(tables.capacity_table(cases), cell),
        performance=with_house_basis(tables.performance_table(cases), cell),
        wall_states=with_house_basis(tables.wall_state_table(springs, cases, given.scope), cell),
        variants=with_house_basis(varied, cell),
        damage=None if damage is None else with_house_basis(damage, cell),
        settings=caveats.setting_table(house, [each.target.name for each in drift_predictors]),
        cases=tuple(cases),
        not_checked=(*checks.not_checked, tr(caveats.OUTSIDE_THE_MODEL)),
        assumptions=assumptions,
        cautions=without_folders(cautions, records),
        links=links,
        columns=None if checks.columns is None else checks.columns.reset_index(drop=True),
        drift_basis=drift_basis(learned, house.settings),
        walls_outside_range=_count_outside(house.walls, strengths, learned),
        drift_basis_cell=cell,
    )
