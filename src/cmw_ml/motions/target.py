"""A set of records against its EC8 target, at each level of shaking."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from cmw_ml.motions.elastic_spectra import Compatibility, compatibility
from cmw_ml.motions.records import Record
from cmw_ml.spectra import SpectrumChoice


def check_target(
    records: Sequence[Record], pgas: Sequence[float] | None, target: SpectrumChoice, period_range: tuple[float, float]
) -> tuple[Compatibility, list[str]]:
    """The check at the first PGA, and sentences on how the set matches at each.

    A target with no `ag` is anchored at the records' mean PGA, which checks the shape alone.
    """
    scaled = [record.scaled_to(pgas[0]) for record in records] if pgas else records
    spectrum = target.spectrum(1.0 if target.ag is None else target.ag)
    check = compatibility(scaled, spectrum, period_range)
    if target.ag is None:
        check = replace(check, target=check.target * fmean(record.pga for record in scaled) / spectrum.soil_factor)
        return check, [f"EC8 target: {target.label}, with ag·S equal to the records' mean PGA. {check}"]
    factors = {f"at {pga:g} g": pga / pgas[0] for pga in pgas} if pgas else {"as recorded": 1.0}
    notes = []
    for level, factor in factors.items():
        at_level = replace(check, mean=check.mean * factor)
        notes.append(f"EC8 target: {target.label}, ag {target.ag:g} g; records {level}. {at_level}")
    return check, notes
