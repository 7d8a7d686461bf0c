"""A set of records against its target spectrum, at each level of shaking."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from cmw_ml.errors import warn
from cmw_ml.motions.elastic_spectra import Compatibility, compatibility
from cmw_ml.motions.records import Record
from cmw_ml.spectra import SiteSpectrum, Spectrum, SpectrumChoice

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
