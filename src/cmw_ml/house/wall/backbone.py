"""A wall's trilinear backbone: cracking, peak and ultimate. Forces are in kN and displacements in mm."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.columns import column, wall_names
from cmw_ml.house.settings import Assumption, HouseSettings, show_setting
from cmw_ml.house.wall import section
from cmw_ml.house.wall.strength import ShearStrengths
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import grave, joined
from cmw_ml.printing import Brief
from cmw_ml.quantities import Floats, Mask

POINTS = (tr_later("cracking"), tr_later("peak"), tr_later("ultimate"))
SHEAR, FLEXURE, GIVEN = tr_later("shear"), tr_later("flexure"), tr_later("given")
LEAST_ULTIMATE_OVER_PEAK = 1.1


@dataclass(frozen=True, eq=False)
class WallDrifts:
    """Each wall's drift at its peak force and its ultimate drift, as fractions."""

    peak: Floats
    ultimate: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Backbones(Brief):
    """`force` and `displacement` have a row for each wall and a column for each of `POINTS`.

    `bending` and `shearing` are the two parts of 1/K0, in mm/kN. `moment_strength` is in kN·m, blank without steel.
    `ultimate` is the displacement that ends the wall, whether by its own deformation or by rocking.
    """

    walls: pd.DataFrame
    force: Floats
    displacement: Floats
    governed_by: np.ndarray
    bending: Floats
    shearing: Floats
    shear_strength: Floats
    moment_strength: Floats
    shear_span: Floats
    ultimate: Floats

    @property
    def stiffness(self) -> Floats:
        """K0 in kN/mm."""
        return 1 / (self.bending + self.shearing)

    @property
    def spring_displacement(self) -> Floats:
        """The backbone less its elastic flexure: the shear spring of a wide-column model."""
        return self.displacement - self.force * self.bending[:, None]

    @property
    def table(self) -> pd.DataFrame:
        """Three rows a wall."""
        labels = self.walls.filter(["specimen", "storey", "direction"])
        table = labels.iloc[np.arange(len(labels)).repeat(3)].reset_index(drop=True)
        return table.assign(
            point=np.tile(POINTS, len(labels)),
            force_kN=self.force.ravel(),
            displacement_mm=self.displacement.ravel(),
            governed_by=self.governed_by.repeat(3),
            drift_percent=(100 * self.displacement / column(self.walls, "height")[:, None]).ravel(),
            stiffness_kN_per_mm=self.stiffness.repeat(3),
            shear_strength_kN=self.shear_strength.repeat(3),
            flexural_strength_kNm=self.moment_strength.repeat(3),
            shear_span_mm=self.shear_span.repeat(3),
        )


def flexibilities(walls: pd.DataFrame, settings: HouseSettings) -> tuple[Floats, Floats]:
    """The two parts of 1/K0 in mm/kN: flexure and shear. A wall is a cantilever unless the coupling is full."""
    height, ends = column(walls, "height"), 12 if settings.coupling == "full" else 3
    return height**3 / (ends * section.flexural_rigidity(walls, settings)), height / section.shear_rigidity(
        walls, settings
    )


def strength_factor(settings: HouseSettings, strength: str) -> float:
    """For `best`, `low` or `high`."""
    return 1 + {"best": 0, "low": -1, "high": 1}[strength] * settings.strength_variation


def build_backbones(
    walls: pd.DataFrame,
    strengths: ShearStrengths,
    settings: HouseSettings,
    *,
    alone: bool = True,
    strength: str = "best",
    drift_factor: float = 1.0,
    drifts: WallDrifts | None = None,
) -> Backbones:
    """A wall `alone` has the lesser of its shear strength and Mn over its shear span.

    In a house it has its shear strength, and its foot yields apart from that. `strength` is `best`, `low` or `high`.
    Without `drifts`, a wall has its own or those of the settings.
    """
    height, (bending, shearing) = column(walls, "height"), flexibilities(walls, settings)
    span = height * column(walls, "shear_span_ratio", 0.5 if settings.coupling == "full" else 1.0)
    factor, bound = strength_factor(settings, strength), getattr(strengths, strength)
    shear = np.where(np.isnan(bound), factor * strengths.best, bound)
    moment, given = factor * section.flexural_strength(walls, settings), factor * column(walls, "peak_load")
    on_its_own = np.fmin(np.where(np.isnan(given), shear, given), 1000 * moment / span)
    peak = np.where(np.isnan(given), on_its_own if alone else shear, given)
    governed_by = np.where(np.isnan(given), np.where(peak < shear, FLEXURE, SHEAR), GIVEN)
    if (powerless := peak <= 0).any():
        raise InputError(
            tr(
                "There is no flexural strength in {walls}. Check column_steel_area and axial_load.",
                walls=wall_names(walls, powerless),
            )
        )

    force = peak[:, None] * [settings.cracking_force_ratio, 1, settings.ultimate_force_ratio]
    secant = (bending + shearing) / settings.cracking_stiffness_ratio
    drifts = drifts or _stated_drifts(walls, settings)
    _check_order(walls, drifts, settings)
    at_peak = drift_factor * height * drifts.peak
    at_ultimate = drift_factor * height * drifts.ultimate
    least_ratio = np.minimum(at_ultimate / at_peak, LEAST_ULTIMATE_OVER_PEAK)
    # A pier that rocks never comes to its shear strength, so the delay of that peak must not lengthen its life.
    last, ultimate = (
        np.fmax(at_ultimate, least_ratio * secant * each) for each in (peak, np.minimum(peak, on_its_own))
    )
    displacement = np.column_stack([force[:, 0] * secant, np.maximum(at_peak, peak * secant), last])
    return Backbones(walls, force, displacement, governed_by, bending, shearing, shear, moment, span, ultimate)


def _stated_drifts(walls: pd.DataFrame, settings: HouseSettings) -> WallDrifts:
    """Return each wall's own drifts, or else those of the settings."""
    peak = column(walls, "peak_drift", settings.peak_drift)
    ultimate = column(walls, "ultimate_drift", settings.ultimate_drift)
    return WallDrifts(peak, ultimate)


def _check_order(walls: pd.DataFrame, drifts: WallDrifts, settings: HouseSettings) -> None:
    """Refuse the walls whose ultimate drift is not above their peak's, and name each setting that they take."""
    is_reversed = drifts.ultimate <= drifts.peak
    if not is_reversed.any():
        return
    fault = tr(
        "ultimate_drift is not above peak_drift for {walls}. Correct one of them.",
        walls=wall_names(walls, is_reversed),
    )
    sentences = [fault]
    for name in ("peak_drift", "ultimate_drift"):
        takes_setting = is_reversed & np.isnan(column(walls, name))
        if takes_setting.any():
            remedy = tr(
                "A blank {name} takes its setting or the default, here {value}. Give both drifts for {walls}.",
                name=name,
                value=show_setting(name, getattr(settings, name)),
                walls=wall_names(walls, takes_setting),
            )
            sentences.append(remedy)
    raise InputError(joined(sentences))


def is_beyond(walls: pd.DataFrame, displacement: Floats, drift: Floats | float) -> Mask:
    """Return the walls whose displacement exceeds this drift times their height. A blank drift is never exceeded."""
    return displacement > drift * column(walls, "height") * (1 + 1e-9)


def backbone_cautions(backbones: Backbones) -> list[str]:
    unchecked = np.isnan(backbones.moment_strength) & (backbones.governed_by == SHEAR)
    if not unchecked.any():
        return []
    return [
        grave(
            tr(
                "Flexure is not checked for {walls}, so the peak may be too high. Give column_width, column_steel_area "
                "and f_y.",
                walls=wall_names(backbones.walls, unchecked),
            )
        )
    ]


def backbone_assumptions(settings: HouseSettings, alone: bool = True) -> list[Assumption]:
    """What every backbone rests on, besides the settings' values."""
    ratio, clause = section.modulus_rule(settings)
    in_a_house = tr("The peak of a wall's backbone is τ·At. Flexure acts apart from it, at the wall's foot.")
    on_its_own = tr("The peak is τ·At, or the flexural strength over the shear span if this is less.")
    return [
        Assumption(
            tr(
                "Em is {ratio} f'm where it is not given ({clause}), and Gm is 0.4 Em (E.070, 24.7).",
                ratio=ratio,
                clause=clause,
            ),
            "S",
        ),
        Assumption(tr("Ec is 4700 √(f'c × 1 MPa) (ACI 318-19, 19.2.2.1)."), "S"),
        Assumption(
            tr(
                "K0 is a Timoshenko beam's, with a shear area of L·t/1.2. Tie columns count in flexure by Ec/Em where "
                "their size and f_c are given. Flanges do not count."
            )
        ),
        Assumption(
            tr("The flexural strength is (As·fy + P/2)·(L − bc), less where the compression spreads beyond the column.")
        ),
        Assumption(on_its_own if alone else in_a_house),
        Assumption(
            tr(
                "The peak is never reached before the cracking secant allows. Where that delays it, the ultimate "
                "displacement stays up to 10 % beyond it. Walls governed by flexure take the same drifts."
            )
        ),
    ]
