"""A building's yield coefficient from the walls of one storey in one direction."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cmw_ml.checks import check_positive
from cmw_ml.errors import InputError, ProvenanceWarning
from cmw_ml.formulas.inputs import name_walls
from cmw_ml.formulas.published import marques_lourenco_2010
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.phrases import count
from cmw_ml.quantities import PAPER_INPUTS, Floats
from cmw_ml.targets import require_strength
from cmw_ml.walls.provenance import Provenance
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls
from cmw_ml.walls.storey_walls import acting_together
from cmw_ml.walls.vocabulary import PLACEMENT, direction_of

ASSUMPTIONS = (
    "Summing the walls' strengths assumes that rigid floors move them together with no torsion, that all fail in "
    "shear in their plane, and that each holds its peak until the last has reached its own. These are mean "
    "strengths with no safety factor, so the sum is likely to overstate the storey's."
)


def storey_columns(predictor: Any = None) -> tuple[list[str], list[str]]:
    """The columns that each wall needs, and those of them that are a predictor's extra inputs."""
    return [*(predictor.inputs if predictor else PAPER_INPUTS), "a_t"], predictor.extra_inputs if predictor else []


@collect_cautions()
def storey_yield_coefficient(walls: Any, weight: float, predictor: Any = None, direction: str | None = None) -> float:
    """Σ count·τ·At / W, for the walls of one storey in one direction.

    Args:
        walls: A file, a DataFrame or a dict, in mm, kN and MPa unless a header states another unit.
        weight: Of the building, in kN.
        predictor: Gives τ; by default Eq. 8.
        direction: X or Y, if the table has walls in both.
    """
    return storey_strength(walls, weight, predictor, direction).yield_coefficient


@dataclass(frozen=True)
class StoreyStrength:
    """What `storey_strength` returns.

    Attributes:
        yield_coefficient: The storey's strength over the building's weight.
        basis: The sentence that must go with every result that uses it.
        notes: What was done or assumed.
        cautions: What deserves a look, the gravest first.
    """

    yield_coefficient: float
    basis: str
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def storey_strength(
    walls: Any,
    weight: float,
    predictor: Any = None,
    direction: str | None = None,
    reading: Mapping[str, Any] | None = None,
) -> StoreyStrength:
    """`storey_yield_coefficient`, with what it rests on.

    Args:
        walls: A file, a DataFrame or a dict, in mm, kN and MPa unless a header states another unit.
        weight: Of the building, in kN.
        predictor: By default Eq. 8.
        direction: X or Y, if the table has walls in both.
        reading: Options of `cmw_ml.read_walls`, such as `sheet`.
    """
    check_positive("The weight", weight, "kN")
    if predictor:
        require_strength(predictor.target)
    with collect_cautions() as cautions:
        table = walls if isinstance(walls, WallTable) else _read(walls, predictor, reading or {})
        frame, counts = acting_together(table, direction)
        for message in table.warnings:
            warn(message)
        basis = f"Wall strengths by {predictor.basis if predictor else 'Eq. 8'}."
        if (provenance := Provenance.of(frame)).caveat:
            name = table.source if isinstance(walls, str | os.PathLike) else "The wall table"
            warn(f"{name} holds {provenance.label}. {provenance.caveat}", ProvenanceWarning)
            basis += f" The table holds {provenance.label}."
        shear = float(counts * _strengths(frame, predictor) @ frame["a_t"].to_numpy() / 1000)
        warn(ASSUMPTIONS)
    summed = count(int(counts.sum()), "wall") + (f" in direction {direction_of(direction)}" if direction else "")
    note = f"The walls sum to {shear:.4g} kN, a yield coefficient of {shear / weight:.3g}, from {summed}. {basis}"
    return StoreyStrength(shear / weight, basis, (*table.remarks, note), tuple(cautions))


def _read(walls: Any, predictor: Any, reading: Mapping[str, Any]) -> WallTable:
    required, extra = storey_columns(predictor)
    own = predictor.reading_options() if predictor else {}
    fields = [*own.pop("fields", ()), *(field for field in PLACEMENT if field.name not in extra)]
    return inspect_walls(walls, WallOptions(**{**own, **reading}, fields=fields, used=required), required)


def _strengths(frame: pd.DataFrame, predictor: Any) -> Floats:
    if predictor:
        tau: Floats = predictor.predict(WallTable(frame, [], []))
    else:
        tau = marques_lourenco_2010(*(frame[name].to_numpy() for name in PAPER_INPUTS))
    if (tau <= 0).any():
        raise InputError(
            f"The strength is at or below zero for {name_walls(frame, tau <= 0)}, so it cannot be summed. "
            "Leave such walls out of the table, or give the yield coefficient yourself."
        )
    return tau
