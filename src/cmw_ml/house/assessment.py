"""The whole assessment of a house, from its tables to a verdict."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import without_folders
from cmw_ml.house import caveats
from cmw_ml.house.checks import Checks, check_house
from cmw_ml.house.frame.elastic import analyse_elastic, storey_table
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.inputs.reading import read_house
from cmw_ml.house.model import House
from cmw_ml.house.performance import tables
from cmw_ml.house.performance.cases import Case
from cmw_ml.house.performance.damage import damage_table
from cmw_ml.house.performance.variants import analyse, build_springs, variant_sentences, variant_table
from cmw_ml.house.performance.verdict import NO_VERDICT, Verdict
from cmw_ml.house.settings import Assumption
from cmw_ml.house.wall.backbone import backbone_assumptions, backbone_cautions
from cmw_ml.house.wall.strength import shear_strengths
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import open_predictor
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.phrases import listing
from cmw_ml.motions import Record, read_records
from cmw_ml.printing import as_html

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

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: table for name in TABLES if (table := getattr(self, name)) is not None}

    @property
    def checks_summary(self) -> str:
        if self.checks.empty:
            return tr("No code was chosen, so no code check was made.")
        counts = self.checks["verdict"].value_counts()
        return tr(
            "Code checks, apart from the pushover: {failed} fail, {passed} pass, {unchecked} not checked. They are a "
            "part of the code, and do not show compliance with it.",
            failed=counts.get("fail", 0),
            passed=counts.get("pass", 0),
            unchecked=counts.get("not checked", 0),
        )

    @property
    def about_the_model(self) -> tuple[str, ...]:
        """The sentences on the variants, and on what the coupling costs."""
        return (*variant_sentences(self.variants), *caveats.coupling_cost(self.house, self.variants))

    @property
    def summary(self) -> tuple[str, ...]:
        verdict = self.verdict.sentences if self.verdict else (tr(NO_VERDICT),)
        return (*verdict, *self.about_the_model, self.checks_summary, self.basis, tr(caveats.NOT_VALIDATED))

    def __repr__(self) -> str:
        return "\n".join(self.summary)

    def _repr_html_(self) -> str:
        return as_html(self.variants.drop(columns=["change", "note"]), [*self.summary, *self.cautions])


def code_checks(house: Any) -> Checks:
    """The code checks alone, from the elastic analysis. They need no pushover, and take a fraction of a second.

    Args:
        house: A `House`, or anything that `read_house` takes.
    """
    house = read_house(house)
    return check_house(house, analyse_elastic(Structure(house)), None)


def assess_house(
    house: Any,
    predictor: Predictor | str | os.PathLike[str] | None = None,
    *,
    records: Sequence[Record | str | os.PathLike[str]] = (),
    pgas: Sequence[float] | None = None,
    variants: bool = True,
) -> HouseAssessment:
    """A house's backbones, code checks, pushover and verdict.

    Args:
        house: A `House`, or anything that `read_house` takes. One that was edited is derived again.
        predictor: A predictor or its file; by default Eq. 8.
        records: Ground motions or their files, for the damage index.
        pgas: The peaks to scale each record to, in g. By default they are taken as recorded.
        variants: Whether to run other strengths, drifts, beams and coupling too. They take most of the time.
    """
    if pgas is not None and not records:
        raise InputError(tr("A PGA scales records, and none is given. Give the records too."))
    predictor = open_predictor(predictor)
    with collect_cautions() as cautions:
        house = read_house(house, predictor)
        strengths = shear_strengths(house.walls, predictor)
        structure = Structure(house)
        elastic, given = analyse_elastic(structure), analyse(build_springs(structure, strengths), measured=True)
        springs, cases, verdict = given.springs, given.cases, given.verdict
        checks = check_house(house, elastic, tables.storey_drifts(structure, cases))
        walls = tables.wall_table(springs, elastic, cases, checks.table)
        links = tables.link_table(structure, elastic, cases)
        varied = variant_table(given, strengths, variants and verdict is not None)
        for message in (
            *caveats.pushover_cautions(house, cases, varied),
            *caveats.frame_cautions(house, links, predictor.inputs),
            *backbone_cautions(springs.backbones),
            *house.cautions,
            *caveats.unused_columns(house, predictor.inputs),
            *checks.cautions,
            *house.spectrum.cautions,
        ):
            warn(message)
        motions = [one for given in records for one in ([given] if isinstance(given, Record) else read_records(given))]
        if simulated := listing(record.name for record in motions if record.simulated):
            warn(tr("The damage rests on simulated records, which are not earthquakes: {names}.", names=simulated))
        damage = damage_table(cases, motions, pgas) if motions and verdict else None

    assumptions = (
        Assumption(caveats.strengths_note(house), ""),
        Assumption(tr("The site's spectrum: {label}.", label=house.spectrum.label), house.spectrum.mark),
        *house.assumptions,
        *backbone_assumptions(house.settings, alone=False),
        *elastic.assumptions,
        *caveats.model_assumptions(house, links, damage is not None),
        *checks.assumptions,
    )
    return HouseAssessment(
        house=house,
        verdict=verdict,
        basis=strengths.basis,
        backbones=springs.backbones.table,
        walls=walls,
        storeys=storey_table(house, springs.backbones, elastic),
        checks=checks.table,
        capacity=tables.capacity_table(cases),
        performance=tables.performance_table(cases),
        wall_states=tables.wall_state_table(springs, cases),
        variants=varied,
        damage=damage,
        settings=caveats.setting_table(house),
        cases=tuple(cases),
        not_checked=(*checks.not_checked, tr(caveats.OUTSIDE_THE_MODEL)),
        assumptions=assumptions,
        cautions=without_folders(cautions, records),
        links=links,
    )
