"""A building's yield coefficient from the walls of one storey in one direction."""

from dataclasses import dataclass
from typing import Any

from cmw_ml.cautions import collect_cautions
from cmw_ml.checks import check_positive
from cmw_ml.errors import InputError, warn
from cmw_ml.formulas.naming import name_walls
from cmw_ml.formulas.published import marques_lourenco_2010
from cmw_ml.quantities import PAPER_INPUTS
from cmw_ml.walls.reading import WallOptions, WallTable, inspect_walls

ASSUMPTIONS = (
    "Summing the walls' strengths assumes that rigid floors move them together with no torsion, that all fail in "
    "shear in their plane, and that each holds its peak until the last has reached its own. These are mean "
    "strengths with no safety factor, so the sum is likely to overstate the storey's."
)


def storey_columns(predictor: Any = None) -> tuple[list[str], list[str]]:
    """The columns that each wall needs, and those of them that are a predictor's extra inputs."""
    return [*(predictor.inputs if predictor else PAPER_INPUTS), "a_t"], predictor.extra_inputs if predictor else []


def storey_yield_coefficient(walls: Any, weight: float, predictor: Any = None) -> float:
    """Σ τ·At / W, with τ from Eq. 8 or from a `cmw_ml.Predictor`, and the building's weight in kN."""
    check_positive("The weight", weight, "kN")
    if not isinstance(walls, WallTable):
        required, extra = storey_columns(predictor)
        walls = inspect_walls(walls, WallOptions(extra_inputs=extra), required)
    frame = walls.frame
    if predictor:
        tau = predictor.predict(walls)
    else:
        tau = marques_lourenco_2010(*(frame[name].to_numpy() for name in PAPER_INPUTS))
        for message in walls.warnings:
            warn(message)
    if (tau <= 0).any():
        raise InputError(
            f"The strength is at or below zero for {name_walls(frame, tau <= 0)}, so it cannot be summed. "
            "Leave such walls out of the table, or give the yield coefficient yourself."
        )
    warn(ASSUMPTIONS)
    return float(tau @ frame["a_t"].to_numpy() / 1000 / weight)


@dataclass(frozen=True)
class StoreyStrength:
    """`basis` is the sentence that must go with every result that uses the coefficient."""

    yield_coefficient: float
    basis: str
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def storey_strength(walls: Any, weight: float, predictor: Any = None) -> StoreyStrength:
    """`storey_yield_coefficient`, with what it rests on."""
    with collect_cautions() as cautions:
        coefficient = storey_yield_coefficient(walls, weight, predictor)
    basis = f"Wall strengths by {predictor.basis if predictor else 'Eq. 8'}."
    note = f"The walls sum to {coefficient * weight:.4g} kN, a yield coefficient of {coefficient:.3g}. {basis}"
    return StoreyStrength(coefficient, basis, (note,), tuple(cautions))
