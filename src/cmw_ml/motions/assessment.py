"""Whole analyses of ground motions: one oscillator's response, and the damage to a building."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.phrases import listing
from cmw_ml.motions import damage
from cmw_ml.motions.elastic_spectra import PERIOD_RANGE, Compatibility, compatibility
from cmw_ml.motions.oscillator import Oscillator, Response, respond
from cmw_ml.motions.records import Record
from cmw_ml.motions.storey import StoreyStrength
from cmw_ml.printing import Brief
from cmw_ml.spectra import SiteSpectrum, Spectrum, SpectrumChoice

_SAMPLES_PER_PERIOD = 10
_ELASTIC = "With no --yield-coefficient the oscillator is elastic, and has no ductility or damage index."


@dataclass(frozen=True, eq=False, repr=False)
class ResponseAssessment(Brief):
    """What `assess_response` returns.

    Attributes:
        table: The results. Each column's name ends in its unit.
        record: The motion as it was applied, after any scaling.
        response: Its peaks, energies and history.
        notes: What was done or assumed.
        cautions: What deserves a look, the gravest first.
    """

    table: pd.DataFrame
    record: Record
    response: Response
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class DamageAssessment(Brief):
    """What `assess_damage` returns.

    Attributes:
        table: The rows of the building's period if one was given, and otherwise all.
        spectra: The rows of every period.
        period: The building's, in s.
        compatibility: The records against their target spectrum.
        notes: What was done or assumed.
        cautions: What deserves a look, the gravest first.
    """

    table: pd.DataFrame
    spectra: pd.DataFrame
    period: float | None
    compatibility: Compatibility
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def assess_response(
    record: Record,
    oscillator: Oscillator,
    *,
    pga: float | None = None,
    energy_unit: str = "m",
    eq2: str | None = None,
    history: bool = True,
) -> ResponseAssessment:
    """One oscillator under one record.

    Args:
        record: A ground motion.
        oscillator: Its period, strength, damping and hardening.
        pga: The peak to scale the record to, in g.
        energy_unit: The unit of length in which the index takes EH/W: m, cm or mm.
        eq2: Adds the paper's Eq. 2, read as a `mean` or as a `sum`.
        history: Keeps every step, which the figure needs.
    """
    with collect_cautions() as cautions:
        if pga is not None:
            record = record.scaled_to(pga)
        response = respond(record, oscillator, history=history)
        _check_sampling([record], [oscillator.period])
    table = pd.DataFrame([damage.response_row(record, response, energy_unit, eq2=eq2)])
    notes = (_ELASTIC,) if oscillator.yield_coefficient is None else ()
    return ResponseAssessment(table, record, response, notes, tuple(cautions))


def histories(results: Sequence[ResponseAssessment]) -> pd.DataFrame:
    """The time histories, one below another. Where there are several, a first column names the record."""
    tables = {result.record.name: result.response.history for result in results}
    stacked = pd.concat(tables, names=["record", None]).reset_index("record", drop=len(tables) == 1)
    return stacked.reset_index(drop=True)


def assess_damage(
    records: Sequence[Record],
    *,
    pgas: Sequence[float] | None = None,
    unscaled: bool = False,
    periods: Sequence[float] | None = None,
    period: float | None = None,
    storeys: int | None = None,
    strength: float | StoreyStrength | None = None,
    target: SpectrumChoice | SiteSpectrum | None = None,
    period_range: tuple[float, float] = PERIOD_RANGE,
    check_sampling: bool = True,
    **options: Any,
) -> DamageAssessment:
    """Damage spectra, the records' match to a target, and a building's damage grade.

    Args:
        records: Ground motions, as `read_records` gives them.
        pgas: The peaks to scale each record to, in g; by default the paper's.
        unscaled: Takes the records as they were recorded.
        periods: In s; by default the paper's.
        period: The building's, in s.
        storeys: Gives the building's period, in place of `period`.
        strength: A yield coefficient, or what `storey_strength` returns; by default the paper's.
        target: The spectrum to match; by default EC8's type 1 on ground B.
        period_range: The periods over which the records are compared, in s.
        check_sampling: Warns of a record that is too coarse for the periods.
        options: The keyword-only arguments of `damage_spectrum`.
    """
    if unscaled and pgas is not None:
        raise InputError("Records are either scaled or taken as recorded. Give pgas or unscaled, not both.")
    levels = None if unscaled else sorted(set(damage.PGAS if pgas is None else pgas))
    period = _building_period(period, storeys)
    grid = set(damage.PERIODS if periods is None else periods)
    if period is not None:
        grid.add(period)
    if not isinstance(strength, StoreyStrength):
        strength = StoreyStrength(damage.YIELD_COEFFICIENT if strength is None else strength, "", (), ())

    with collect_cautions() as cautions:
        spectra = damage.damage_spectrum(records, levels, sorted(grid), strength.yield_coefficient, **options)
        check, matches = check_target(records, levels, target or SpectrumChoice(ground="B"), period_range)
        if check_sampling:
            _check_sampling(records, [period] if period is not None and periods is None else sorted(grid))
    spectra = spectra.assign(note=strength.basis)
    building = spectra[spectra["period_s"] == period]
    table = building if period is not None and periods is None else spectra
    notes = (*strength.notes, *matches, *_verdicts(building, unscaled))
    return DamageAssessment(table, spectra, period, check, notes, (*strength.cautions, *cautions))


def _check_sampling(records: Sequence[Record], periods: Sequence[float]) -> None:
    """Straight lines between samples cut the peaks off any motion whose period is only a few steps long."""
    coarse = [record for record in records if min(periods) < _SAMPLES_PER_PERIOD * record.dt * (1 - 1e-6)]
    if coarse:
        step = max(record.dt for record in coarse)
        short = [f"{period:g}" for period in periods if period < _SAMPLES_PER_PERIOD * step * (1 - 1e-6)]
        warn(
            tr(
                "The sampling of {names}, at {step:g} s, is too coarse for a period of {periods} s. With fewer "
                "than {samples_per_period} steps in a period the response may be understated. Use a record with a "
                "finer step.",
                names=listing((record.name for record in coarse), 3),
                step=step,
                periods=listing(short, 4, "or"),
                samples_per_period=_SAMPLES_PER_PERIOD,
            )
        )


def _building_period(period: float | None, storeys: int | None) -> float | None:
    if storeys is None:
        return period
    if period is not None:
        raise InputError("The number of storeys sets the period. Give storeys or period, not both.")
    return round(damage.PERIOD_PER_STOREY * storeys, 9)


def _verdicts(building: pd.DataFrame, unscaled: bool) -> list[str]:
    """A sentence for each level of shaking. Every record's row holds the mean, so one row a level is enough."""
    rows = building[:1] if unscaled else building.drop_duplicates("pga_g")
    verdicts = []
    for row in rows.itertuples():
        shaking = "under the records as recorded" if unscaled else f"at {row.pga_g:g} g"
        verdicts.append(
            f"The building (T = {row.period_s:g} s) {shaking}: mean DI {row.mean_damage_index:.3g}, "
            f"grade {row.mean_grade}, {damage.GRADE_WORDS[row.mean_grade - 1]}."
        )
    return verdicts


_BAND = "The band and the range of periods are those that we use for EC8, not a rule of the target's own code."


def check_target(
    records: Sequence[Record],
    pgas: Sequence[float] | None,
    target: SpectrumChoice | SiteSpectrum,
    period_range: tuple[float, float],
) -> tuple[Compatibility, list[str]]:
    """The check at the first PGA, and sentences on how the set matches at each.

    An EC8 target with no `ag` is anchored at the records' mean PGA, which checks the shape alone.
    """
    scaled = [record.scaled_to(pgas[0]) for record in records] if pgas else records
    if isinstance(target, SiteSpectrum):
        check = compatibility(scaled, target, period_range)
        for message in target.cautions:
            warn(message)
        notes = _at_each_level(check, pgas, f"Target: {target.label}")
        return check, notes if isinstance(target, Spectrum) else [*notes, _BAND]
    spectrum = target.spectrum(1.0 if target.ag is None else target.ag)
    check = compatibility(scaled, spectrum, period_range)
    if target.ag is None:
        check = replace(check, target=check.target * fmean(record.pga for record in scaled) / spectrum.soil_factor)
        return check, [f"EC8 target: {target.label}, with ag·S equal to the records' mean PGA. {check}"]
    return check, _at_each_level(check, pgas, f"EC8 target: {target.label}, ag {target.ag:g} g")


def _at_each_level(check: Compatibility, pgas: Sequence[float] | None, target: str) -> list[str]:
    factors = {f"at {pga:g} g": pga / pgas[0] for pga in pgas} if pgas else {"as recorded": 1.0}
    return [
        f"{target}; records {level}. {replace(check, mean=check.mean * factor)}" for level, factor in factors.items()
    ]
