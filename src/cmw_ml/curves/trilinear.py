"""The tri-linear model of a cantilever wall out of its plane, after Ferreira & Costa (2012). kN and mm."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from cmw_ml.checks import check_positive
from cmw_ml.curves.conditioning import conditioned
from cmw_ml.curves.curve import Curve
from cmw_ml.curves.doubts import residual_doubt
from cmw_ml.curves.envelope import DIRECTIONS, Envelope, area_under, conditioned_envelopes
from cmw_ml.curves.suspects import suspect_doubt
from cmw_ml.errors import InputError, warn
from cmw_ml.quantities import Floats

#: Δ1/Δf and Δ2/Δf from the report's Table 3, with a remark where it prints a range.
PUBLISHED_RATIOS = {
    "doherty_2002": (0.13, 0.40, ""),
    "derakhshan_2009": (0.01, 0.25, ""),
    "derakhshan_ingham_2008": (0.02, 0.60, ""),
    "ferreira_costa_2012_distributed": (0.05, 0.50, "The first ratio is the middle of the published 4 to 6 %."),
    "ferreira_costa_2012_point": (0.05, 0.35, "The ratios are the middles of the published 4 to 6 % and 30 to 40 %."),
}


class NoSolution(InputError):
    """A criterion that no tri-linear model under this spine can meet."""


@dataclass(frozen=True)
class Spine:
    """The rigid body's line, from the force of incipient rocking `f0` to instability at `delta_f`."""

    f0: float
    delta_f: float

    def __post_init__(self) -> None:
        check_positive("F0", self.f0, "kN")
        check_positive("Δf", self.delta_f, "mm")

    def displacement_at(self, force: float) -> float:
        return self.delta_f * (1 - force / self.f0)

    def force_at(self, displacement: float) -> float:
        return self.f0 * (1 - displacement / self.delta_f)


@dataclass(frozen=True)
class Trilinear:
    """Elastic to `delta_1`, a plateau up to the spine, then the spine."""

    spine: Spine
    plateau: float
    delta_1: float

    @classmethod
    def from_ratios(cls, spine: Spine, first: float, second: float) -> "Trilinear":
        if not 0 < first <= second < 1:
            raise InputError("The ratios must be fractions that rise: 0 < Δ1/Δf ≤ Δ2/Δf < 1.")
        return cls(spine, spine.force_at(second * spine.delta_f), first * spine.delta_f)

    @property
    def delta_2(self) -> float:
        return self.spine.displacement_at(self.plateau)

    @property
    def points(self) -> tuple[Floats, Floats]:
        displacements = np.array([0, self.delta_1, self.delta_2, self.spine.delta_f])
        return displacements, np.array([0, self.plateau, self.plateau, 0])

    def area(self, limit: float) -> float:
        return area_under(*self.points, limit)


def experimental_fit(envelope: Envelope, spine: Spine) -> Trilinear:
    """The plateau at 95 % of the peak; Δ1 gives equal areas up to the peak's displacement."""
    plateau, limit = 0.95 * envelope.peak_force, envelope.peak_displacement
    if plateau >= spine.f0:
        raise NoSolution(f"95 % of the peak, {plateau:.4g} kN, is above the rigid body's F0 of {spine.f0:.4g} kN")
    latest = spine.displacement_at(plateau)
    return _balance(lambda delta_1: Trilinear(spine, plateau, delta_1), 1e-9 * latest, latest, envelope, limit)


def df_curve(envelope: Envelope, spine: Spine) -> Trilinear:
    """The secant stiffness at 70 %; the plateau gives equal areas up to the loss of 20 % of the strength."""
    model, highest = _at_stiffness(envelope, spine)
    return _balance(model, 1e-9 * highest, highest, envelope, envelope.ultimate_displacement)


def delta_2_curve(envelope: Envelope, spine: Spine) -> Trilinear:
    """The secant stiffness at 70 %; the plateau gives equal areas up to its own end, Δ2."""
    model, highest = _at_stiffness(envelope, spine)
    lowest = max(spine.force_at(envelope.displacement[-1]), 1e-9 * highest)

    def excess(plateau: float) -> float:
        return model(plateau).area(limit := model(plateau).delta_2) - envelope.area(limit)

    if lowest >= highest or excess(lowest) > 0:
        raise NoSolution(f"Δ2 would lie beyond the end of the test, at {envelope.displacement[-1]:.4g} mm")
    # The limit moves with the plateau, so there can be several roots. The lowest has the longest plateau.
    plateaus = np.linspace(lowest, highest, 201)
    for low, high in pairwise(plateaus):
        if excess(high) >= 0:
            return model(brentq(excess, low, high, xtol=1e-13 * highest))
    raise NoSolution("the test holds more area than any model under the rigid body's spine")


CRITERIA = (experimental_fit, df_curve, delta_2_curve)


def _at_stiffness(envelope: Envelope, spine: Spine) -> tuple[Callable[[float], Trilinear], float]:
    """The model for a plateau, and the plateau at which Δ1 meets Δ2."""
    stiffness = envelope.stiffness
    highest = 1 / (1 / (stiffness * spine.delta_f) + 1 / spine.f0)
    return lambda plateau: Trilinear(spine, plateau, plateau / stiffness), highest


def _balance(
    model: Callable[[float], Trilinear], low: float, high: float, envelope: Envelope, limit: float
) -> Trilinear:
    target = envelope.area(limit)

    def excess(value: float) -> float:
        return model(value).area(limit) - target

    if excess(low) * excess(high) > 0:
        side = "less" if excess(low) > 0 else "more"
        raise NoSolution(f"up to {limit:.4g} mm the test holds {side} area than any model that the criterion allows")
    return model(brentq(excess, low, high, xtol=1e-13 * high))


def out_of_plane(spine: Spine, curve: Curve | None = None, ratios: tuple[float, float] | None = None) -> pd.DataFrame:
    """A row for each criterion and direction of the test, if there is one; then one for each set of ratios."""
    rows = _test_rows(spine, curve) if curve else []
    for name, (first, second, note) in PUBLISHED_RATIOS.items():
        rows.append(_row(name, "published ratios", "", spine, Trilinear.from_ratios(spine, first, second), note))
    if ratios:
        rows.append(_row("given_ratios", "given ratios", "", spine, Trilinear.from_ratios(spine, *ratios), ""))
    return pd.DataFrame(rows)


def _test_rows(spine: Spine, curve: Curve) -> list[dict[str, Any]]:
    rows, (d, f) = [], conditioned(curve)
    for direction, envelope in conditioned_envelopes(curve.name, d, f).items():
        if suspect := suspect_doubt(envelope, DIRECTIONS[direction] * d, DIRECTIONS[direction] * f):
            warn(f"{curve.name}, {direction} direction: {suspect}")
        for criterion in CRITERIA:
            model, note = None, ""
            try:
                if envelope.stiffness_fault:
                    raise NoSolution(envelope.stiffness_fault)
                model = criterion(envelope, spine)
            except NoSolution as reason:
                note = f"No solution: {reason}."
                warn(f"{criterion.__name__}, {direction} direction. {note}")
            if model and criterion is df_curve and envelope.drop_displacement is None:
                note = "The force never falls to 80 % of the peak, so the areas are equal up to the end of the test."
            if model:
                note = " ".join(filter(None, [suspect, residual_doubt(envelope), note]))
            rows.append(_row(criterion.__name__, "test", direction, spine, model, note))
    return rows


def _row(name: str, basis: str, direction: str, spine: Spine, model: Trilinear | None, note: str) -> dict[str, Any]:
    model = model or Trilinear(spine, np.nan, np.nan)
    return {
        "model": name,
        "basis": basis,
        "direction": direction,
        "f0_kN": spine.f0,
        "plateau_kN": model.plateau,
        "delta_1_mm": model.delta_1,
        "delta_2_mm": model.delta_2,
        "delta_f_mm": spine.delta_f,
        "delta_1_over_delta_f": model.delta_1 / spine.delta_f,
        "delta_2_over_delta_f": model.delta_2 / spine.delta_f,
        "note": note,
    }
