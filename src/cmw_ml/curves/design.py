"""A building's measured behaviour factor, beside the base shear for which EC8 would design it."""

from dataclasses import dataclass

import pandas as pd

from cmw_ml.cautions import collect_cautions
from cmw_ml.curves.behaviour import CAUTION, Q_RANGES, behaviour_factor
from cmw_ml.curves.curve import Curve
from cmw_ml.errors import InputError
from cmw_ml.spectra import Spectrum, SpectrumChoice


@dataclass(frozen=True, eq=False)
class BehaviourAssessment:
    table: pd.DataFrame
    curve: Curve
    weight: float
    height: float
    spectrum: Spectrum | None
    design_q: float
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def assess_behaviour(
    curve: Curve,
    weight: float,
    height: float,
    *,
    system: str = "confined",
    site: SpectrumChoice | None = None,
    q: float | None = None,
    period: float | None = None,
    storeys: int | None = None,
    **observed: float | None,
) -> BehaviourAssessment:
    """`behaviour_factor`, which takes the `observed` values, and the design base shear if the site has an `ag`.

    The design is on the plateau and with the lowest q of the system's range, unless `period` and `q` are given.
    """
    with collect_cautions() as cautions:
        table = behaviour_factor(curve, weight, height, system=system, **observed)
    site = site or SpectrumChoice()
    design_q = Q_RANGES[system][0] if q is None else q
    spectrum = None
    if site.ag is not None:
        spectrum = site.spectrum(site.ag)
        period = spectrum.t_c if period is None else period
        table = table.assign(
            design_q=design_q,
            elastic_spectrum_g=float(spectrum.elastic(period)),
            design_spectrum_g=float(spectrum.design(period, design_q)),
            design_base_shear_kN=spectrum.base_shear(weight, design_q, period, storeys),
        )
    elif any(value is not None for value in (q, period, storeys, site.ground, site.shape)):
        raise InputError("The design base shear needs the design ground acceleration: give --ag, in g.")
    return BehaviourAssessment(table, curve, weight, height, spectrum, design_q, (CAUTION,), tuple(cautions))
