"""The damage index of Hadzima-Nyarko, Morić, Pavić & Mišetić (2018), and its spectra."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import Any

import pandas as pd

from cmw_ml.checks import check_range
from cmw_ml.errors import InputError
from cmw_ml.motions.oscillator import Oscillator, Response, respond_all
from cmw_ml.motions.records import Record

PERIODS = tuple(round(0.05 + 0.1 * step, 2) for step in range(20))
PGAS = tuple(round(0.05 * step, 2) for step in range(1, 8))
YIELD_COEFFICIENT = 0.1
PERIOD_PER_STOREY = 0.05
#: The paper's Table 1: the highest index of grades 1 to 4, and the words for grades 1 to 5.
GRADE_LIMITS = (0.3, 0.5, 0.8, 1.0)
GRADE_WORDS = ("insignificant", "moderate", "severe", "heavy", "extremely high or collapse")
_ENERGY_UNITS = {"m": 1, "cm": 100, "mm": 1000}


def stiffness_loss(response: Response) -> float:
    """ΔK = Ke / K′, where K′ is the peak force over the peak displacement."""
    oscillator = response.oscillator
    return response.ductility * (oscillator.yield_coefficient or math.nan) / response.peak_force


def damage_index(response: Response, energy_unit: str = "m") -> float:
    """Eq. 1: DI = [D + ΔK + ∛(NY·EH/W)] / 30. NaN for an elastic oscillator, which has no yield to measure by.

    EH/W is a length, and the paper gives it no unit.

    Args:
        response: What `respond` returns.
        energy_unit: The unit of length in which the index takes EH/W: m, cm or mm.
    """
    if energy_unit not in _ENERGY_UNITS:
        raise InputError(f"The unit of EH/W is {energy_unit!r}; choose m, cm or mm.")
    energy = response.yield_excursions * response.hysteretic_energy * _ENERGY_UNITS[energy_unit]
    return (response.ductility + stiffness_loss(response) + math.cbrt(energy)) / 30


def equation_2(response: Response, reading: str) -> float:
    """Wd/(2.4·BSy·Uy), D/3 and (Ti/T0)/1.5, which the paper calls a `mean` but prints as a `sum`.

    We take Wd as the hysteretic energy, and Ti as the period at the secant stiffness K′.
    """
    if reading not in ("mean", "sum"):
        raise InputError(f"The reading of Eq. 2 is {reading!r}; choose mean or sum.")
    oscillator = response.oscillator
    capacity = 2.4 * (oscillator.yield_coefficient or math.nan) * oscillator.yield_displacement
    total = response.hysteretic_energy / capacity + response.ductility / 3 + math.sqrt(stiffness_loss(response)) / 1.5
    return total / 3 if reading == "mean" else total


def damage_grade(index: float) -> int | None:
    """The EMS-98 grade, 1 to 5, of a damage `index`."""
    return None if math.isnan(index) else bisect_left(GRADE_LIMITS, index) + 1


def response_row(
    record: Record, response: Response, energy_unit: str = "m", floor_coefficient: float = 1.0, eq2: str | None = None
) -> dict[str, Any]:
    """One response and its damage. The index is divided by the flexible-floor coefficient of the paper's Fig. 2."""
    check_range("The flexible-floor coefficient", floor_coefficient, 0.01, 1)
    index = damage_index(response, energy_unit) / floor_coefficient
    return {
        "record": record.name,
        "pga_g": float(f"{record.pga:.12g}"),
        "period_s": response.oscillator.period,
        "damage_index": index,
        "grade": damage_grade(index),
        "yield_coefficient": response.oscillator.yield_coefficient,
        "peak_displacement_m": response.peak_displacement,
        "ductility": response.ductility,
        "yield_excursions": response.yield_excursions,
        "hysteretic_energy_over_weight_m": response.hysteretic_energy,
        "input_energy_over_weight_m": response.input_energy,
        **({f"equation_2_as_{eq2}": equation_2(response, eq2)} if eq2 else {}),
    }


def damage_spectrum(
    records: Sequence[Record],
    pgas: Sequence[float] | None = PGAS,
    periods: Sequence[float] = PERIODS,
    yield_coefficient: float = YIELD_COEFFICIENT,
    *,
    damping: float = 0.05,
    hardening: float = 0.0,
    energy_unit: str = "m",
    floor_coefficient: float = 1.0,
    eq2: str | None = None,
) -> pd.DataFrame:
    """A row for each record, PGA and period, with the mean over the records beside it.

    Args:
        records: Ground motions, as `read_records` gives them.
        pgas: In g. None takes the records as they were recorded.
        periods: In s.
        yield_coefficient: The yield force over the weight.
        damping: As a fraction of critical.
        hardening: The stiffness after yield, as a fraction of the elastic one.
        energy_unit: The unit of length in which the index takes EH/W: m, cm or mm.
        floor_coefficient: Divides the damage index, for flexible floors. It is 1 for rigid ones.
        eq2: Adds the paper's Eq. 2, read as a `mean` or as a `sum`.
    """
    if not len(records) or not len(periods) or (pgas is not None and not len(pgas)):
        raise InputError("A damage spectrum needs at least one record, one PGA and one period.")
    oscillators = [Oscillator(period, yield_coefficient, damping, hardening) for period in dict.fromkeys(periods)]
    rows = []
    for record, name in zip(records, _distinct_names(records), strict=True):
        scaled = [record] if pgas is None else [record.scaled_to(pga) for pga in dict.fromkeys(pgas)]
        cases = [(motion, oscillator) for motion in scaled for oscillator in oscillators]
        for (motion, _), response in zip(cases, respond_all(cases), strict=True):
            rows.append(response_row(motion, response, energy_unit, floor_coefficient, eq2) | {"record": name})
    table = pd.DataFrame(rows)
    mean = table.groupby("period_s" if pgas is None else ["pga_g", "period_s"])["damage_index"].transform("mean")
    table.insert(5, "mean_damage_index", mean)
    table.insert(6, "mean_grade", mean.map(damage_grade))
    return table.assign(floor_coefficient=floor_coefficient, energy_unit=energy_unit, scaled=pgas is not None)


def _distinct_names(records: Sequence[Record]) -> list[str]:
    uses = Counter(record.name for record in records)
    return [r.name if uses[r.name] == 1 else f"{r.name} ({at})" for at, r in enumerate(records, start=1)]
