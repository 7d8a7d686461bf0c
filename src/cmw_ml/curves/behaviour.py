"""The behaviour factor q from a storey's resistance curve, after Tomaževič, Bosiljkov & Weiss."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.checks import check_positive, check_range
from cmw_ml.curves.bilinear import summarise_curve
from cmw_ml.curves.curve import Curve
from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr_later
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.phrases import listing
from cmw_ml.printing import Brief
from cmw_ml.spectra import Spectrum, SpectrumChoice

#: The ranges that the paper quotes from a draft of EC8. A national annex chooses within them.
Q_RANGES = {"unreinforced": (1.5, 2.5), "confined": (2.0, 3.0), "reinforced": (2.5, 3.0)}
CAUTION = tr_later(
    "q cannot be settled by tests of single walls: it depends on the whole building's materials and layout."
)
DAMAGE_ROTATIONS = (0.01, 5)  # The limits of the rotation at the first significant damage, in %.
DAMAGE_LIMIT_MULTIPLE = 3


def energy_ratio(hysteretic: float, input_energy: float) -> float:
    """Ehys / Einp, of the paper's Table 5, from the `hysteretic` and the `input_energy`, both in J."""
    check_positive("The input energy", input_energy, "J")
    if not 0 <= hysteretic <= input_energy:
        raise InputError(
            f"The hysteretic energy, {hysteretic:g} J, must lie between zero and the input energy, "
            f"{input_energy:g} J. Give both in J (N·m, or kN·mm)."
        )
    return hysteretic / input_energy


def factors_by_ductility(fit: pd.DataFrame, damage_rotation: float | None = None) -> pd.DataFrame:
    """Return q = √(2μ − 1) for each direction, with the whole ductility and with the damage limitation.

    Args:
        fit: What `summarise_curve` returns. The damage limitation needs its drifts, and is blank without them.
        damage_rotation: At the first significant damage, in %.
    """
    drifts = fit.reindex(columns=["yield_drift_percent", "ultimate_drift_percent"])
    damage_limit = DAMAGE_LIMIT_MULTIPLE * (damage_rotation or np.nan)
    limited = np.minimum(drifts["ultimate_drift_percent"], damage_limit)
    ductility = limited / drifts["yield_drift_percent"]
    return pd.DataFrame(
        {
            "rotation_limited_percent": limited,
            "ductility": ductility,
            "q_ductility": np.sqrt(2 * ductility.clip(lower=1) - 1),
            "q_ductility_unlimited": np.sqrt(2 * fit["ductility"] - 1),
        }
    )


@collect_cautions()
def behaviour_factor(
    curve: Curve,
    weight: float,
    height: float,
    *,
    system: str = "confined",
    damage_rotation: float | None = None,
    elastic_base_shear: float | None = None,
    input_energy: float | None = None,
    hysteretic_energy: float | None = None,
) -> pd.DataFrame:
    """The limit states and q, with a row for each direction. A result is blank if its argument is not given.

    Args:
        curve: Base shear in kN against the storey's displacement in mm.
        weight: Of the building, in kN.
        height: Of the storey, in mm.
        system: `unreinforced`, `confined` or `reinforced`.
        damage_rotation: At the first significant damage, in %.
        elastic_base_shear: Of the elastic building under the motion that brought the peak, in kN.
        input_energy: In J.
        hysteretic_energy: In J, of both directions together. It replaces the curve's own.
    """
    if system not in Q_RANGES:
        raise InputError(f"Unknown system {system!r}. Choose {listing(Q_RANGES, last='or')}.")
    check_positive("The weight", weight, "kN")
    check_positive("The elastic base shear", elastic_base_shear, "kN")
    check_positive("The hysteretic energy", hysteretic_energy, "J")
    if damage_rotation is None:
        warn(
            "The damage limit, and q with the damage limitation, are blank: give the storey rotation at the first "
            "significant damage with --damage-rotation. The paper's models reached it at 0.19 to 0.33 %."
        )
    else:
        check_range("The damage rotation", damage_rotation, *DAMAGE_ROTATIONS, "%")
    if elastic_base_shear is None:
        warn("The two q by base shear are blank: give the elastic building's response with --elastic-base-shear.")

    fit = summarise_curve(curve, height)
    elastic, damage = elastic_base_shear or np.nan, damage_rotation or np.nan
    factors = factors_by_ductility(fit, damage_rotation)
    ductility = factors["ductility"]
    if (ductility < 1).any():
        warn("Three times the damage rotation is short of the yield rotation: no ductility may be used, and q is 1.")
    if (fit["peak_force_kN"] > elastic).any():
        warn("The elastic base shear is below the measured peak, which gives q below 1. Check it, in kN.")
    if (fit["peak_force_kN"] > 3 * weight).any():
        warn("The base shear is more than three times the weight. Check that the weight is in kN.")
    if hysteretic_energy is None:
        hysteretic_energy = fit["dissipated_energy_J"].sum(skipna=False) if fit["cycles"].any() else np.nan
    ratio = np.nan
    if input_energy is not None and np.isnan(hysteretic_energy):
        warn(
            "The energy ratio is blank: the curve has no cycles whose energy can be measured. Give --hysteretic-energy."
        )
    elif input_energy is not None:
        ratio = energy_ratio(hysteretic_energy, input_energy)
    return fit[["file", "direction"]].assign(
        bsc_max=fit["peak_force_kN"] / weight,
        bsc_idealised=fit["yield_force_kN"] / weight,
        bsc_elastic=elastic / weight,
        rotation_yield_percent=fit["yield_drift_percent"],
        rotation_damage_percent=damage,
        rotation_peak_percent=fit["peak_drift_percent"],
        rotation_ultimate_percent=fit["ultimate_drift_percent"],
        rotation_limited_percent=factors["rotation_limited_percent"],
        ductility=ductility,
        q_peak=elastic / fit["peak_force_kN"],
        q_idealised=elastic / fit["yield_force_kN"],
        q_ductility=factors["q_ductility"],
        q_ductility_unlimited=factors["q_ductility_unlimited"],
        hysteretic_energy_J=hysteretic_energy,
        energy_ratio=ratio,
        system=system,
        q_ec8_low=Q_RANGES[system][0],
        q_ec8_high=Q_RANGES[system][1],
        note=(fit["note"] + f" {CAUTION}").str.strip(),
    )


@dataclass(frozen=True, eq=False, repr=False)
class BehaviourAssessment(Brief):
    """What `assess_behaviour` returns.

    Attributes:
        table: The results. Each column's name ends in its unit.
        curve: A test curve, in mm and kN.
        weight: Of the building, in kN.
        height: Of the storey, in mm.
        spectrum: EC8's, if the site has an `ag`.
        design_q: The behaviour factor of the design.
        notes: What was done or assumed.
        cautions: What deserves a look, the gravest first.
    """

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
    """The table of `behaviour_factor`, and EC8's design base shear if the site has an `ag`.

    Args:
        curve: Base shear in kN against the storey's displacement in mm.
        weight: Of the building, in kN.
        height: Of the storey, in mm.
        system: `unreinforced`, `confined` or `reinforced`.
        site: The site's EC8 spectrum.
        q: Of the design; by default the lowest of the system's range.
        period: In s; by default on the plateau.
        storeys: More than two lower the base shear by 15 %.
        observed: The further arguments of `behaviour_factor`.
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
