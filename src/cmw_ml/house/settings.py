"""The choices and assumptions of a house's assessment, each with how well its source is known."""

from dataclasses import dataclass
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Message, joined
from cmw_ml.tables.units import G

#: How well a value's source is known.
MARKS = {
    "T": tr_later("read in the official text, or in a transcription of it"),
    "S": tr_later("second-hand, from other programs or papers"),
    "A": tr_later("our assumption"),
}
NO_CODE, PERU = "none", "peru_e070"
CODES = (NO_CODE, PERU, "mexico_2023", "colombia_nsr10", "argentina_2018")
PERU_SEVERE_R = 3.0
#: f'm and v'm in kgf/cm², from Table 9 of Peru's E.070, second-hand.
BRICKS = {"king_kong_artisanal": (35, 5.1), "king_kong_industrial": (65, 8.1), "rejilla_industrial": (85, 9.2)}


def brick_strengths(brick: str) -> tuple[float, float]:
    """f'm and v'm in MPa."""
    f_m, tau_m0 = BRICKS[brick]
    return f_m * G / 100, tau_m0 * G / 100


@dataclass(frozen=True)
class Assumption:
    """Something that a result rests on.

    Attributes:
        text: A whole sentence.
        mark: How well its source is known: T, S or A, as in `MARKS`. It is empty if the user gave it.
    """

    text: str
    mark: str = "A"


@dataclass(frozen=True)
class HouseSettings:
    """The choices of an assessment. Drifts, eccentricity and variation are fractions, not percentages.

    Attributes:
        code: `none`, `peru_e070`, `mexico_2023`, `colombia_nsr10` or `argentina_2018`.
        reduction_factor: Divides the elastic spectrum for the code checks. None means 3 for Peru.
        load_factor: Multiplies the seismic shear in the checks of Mexico, Colombia and Argentina.
        strengths: What the walls' strengths are: `mean`, `characteristic` or `not_stated`.
        unit_material: `clay`, `calcium_silicate` or `concrete`. It sets Em where that is not given.
        unit_type: `hollow` or `solid`. It sets Mexico's drift limit.
        coupling: `frame` for walls that junctions and beams join, `none` for cantilevers, or `full` for walls that do
            not rotate at the floors. A wall alone, or one with no position, is a cantilever under `frame` too.
        accidental_eccentricity: The shift of the mass, over the plan's dimension.
        peak_drift: A wall's drift at its peak force.
        ultimate_drift: A wall's drift at its ultimate state.
        cracking_force_ratio: The cracking force over the peak force.
        cracking_stiffness_ratio: The secant stiffness at cracking over the elastic stiffness.
        ultimate_force_ratio: The ultimate force over the peak force.
        stress_block: The stress over the strength in the compressed end of a wall in flexure.
        load_sharing: How walls with no axial load share a floor: by `tributary_area` or by `section`.
        strength_variation: How far the low and high strengths lie, where the predictor has no interval.
        low_drift_factor: Multiplies both drifts in the low variant.
        high_drift_factor: Multiplies both drifts in the high variant.
        slab_thickness: In mm. It gives the beams their flange.
        beam_depth: Of the beams across openings, in mm. None means the slab's.
        beam_steel_area: The steel on each face of a beam, in mm².
        longest_beam: The widest gap across which walls are joined, in mm. With 0 there are no beams.
        weak_beam_factor: Multiplies the beams' strength and stiffness in the weak variant.
        strong_beam_factor: The same in the strong variant.
        masonry_weight: In kN/m³, for a storey with no weight.
        floor_load: A floor's own weight with its finishes and partitions, in kPa, for a storey with no weight.
        live_load: In kPa, for a storey with no weight and for a wall with no service load.
        regularity: `regular`, `irregular` or `not_stated`, for Peru's drift. The last means irregular if R is under 3.
        brick: One of `BRICKS`, which gives f_m and tau_m0 to the walls that have none; or `not_stated`.
        joint_friction: μ at the joints of the tie columns, for Peru's art. 27: 0.8, or 1 if they are roughened.
        project, owner, address, engineer, date: Text for the head of the report. A blank date is the day it is written.
    """

    code: str = NO_CODE
    reduction_factor: float | None = None
    load_factor: float = 1.0
    strengths: str = "not_stated"
    unit_material: str = "clay"
    unit_type: str = "hollow"
    coupling: str = "frame"
    accidental_eccentricity: float = 0.05
    peak_drift: float = 0.004
    ultimate_drift: float = 0.0075
    cracking_force_ratio: float = 0.7
    cracking_stiffness_ratio: float = 0.6
    ultimate_force_ratio: float = 0.8
    stress_block: float = 0.85
    load_sharing: str = "tributary_area"
    strength_variation: float = 0.25
    low_drift_factor: float = 0.65
    high_drift_factor: float = 1.5
    slab_thickness: float = 120.0
    beam_depth: float | None = None
    beam_steel_area: float = 142.0
    longest_beam: float = 3000.0
    weak_beam_factor: float = 0.5
    strong_beam_factor: float = 2.0
    masonry_weight: float = 18.0
    floor_load: float = 4.0
    live_load: float = 2.0
    regularity: str = "not_stated"
    brick: str = "not_stated"
    joint_friction: float = 0.8
    project: str = ""
    owner: str = ""
    address: str = ""
    engineer: str = ""
    date: str = ""

    def __post_init__(self) -> None:
        if faults := [fault for name in SETTINGS if (fault := setting_fault(name, getattr(self, name)))]:
            raise InputError(joined(faults))
        if self.ultimate_drift <= self.peak_drift:
            text = tr("ultimate_drift must be above peak_drift. Correct one of them.")
            raise InputError(text, problems=[Message(text, column=name) for name in ("peak_drift", "ultimate_drift")])
        if self.code == PERU and (self.reduction_factor or 0) > PERU_SEVERE_R:
            text = tr(
                "With peru_e070, reduction_factor is the R of the severe earthquake, which is 3 at most; the "
                "moderate earthquake is half of it. Give 3 or less, or leave it blank."
            )
            raise InputError(text, problems=[Message(text, column="reduction_factor")])


@dataclass(frozen=True)
class Setting:
    """`mark` is a key of `MARKS` for the default, or empty where the user must know. People see a `percent` in %.

    Its value and its `limits` are in its `unit`.
    """

    meaning: str
    mark: str = ""
    choices: tuple[str, ...] = ()
    limits: tuple[float, float] = (0.0, 0.0)
    percent: bool = False
    unit: str = ""


SETTINGS = {
    "code": Setting(tr_later("The code whose checks are made"), choices=CODES),
    "reduction_factor": Setting(
        tr_later("Divides the elastic spectrum for the code checks; 3 for Peru if blank"), limits=(1, 10)
    ),
    "load_factor": Setting(
        tr_later("Multiplies the seismic shear in the checks of Mexico, Colombia and Argentina"), "A", limits=(0.5, 2)
    ),
    "strengths": Setting(
        tr_later("Whether the table's strengths are means or characteristic values"),
        choices=("not_stated", "mean", "characteristic"),
    ),
    "unit_material": Setting(
        tr_later("What the masonry units are made of; it sets Em where that is not given"),
        "A",
        choices=("clay", "calcium_silicate", "concrete"),
    ),
    "unit_type": Setting(
        tr_later("Solid or hollow units; it sets Mexico's drift limit"), "A", choices=("hollow", "solid")
    ),
    "coupling": Setting(
        tr_later(
            "frame: junctions and beams join the walls. none: they are cantilevers. full: they do not rotate at floors"
        ),
        "A",
        choices=("frame", "none", "full"),
    ),
    "accidental_eccentricity": Setting(
        tr_later("Shift of the mass, over the plan's dimension"), "S", limits=(0, 0.2), percent=True
    ),
    "peak_drift": Setting(tr_later("A wall's drift at its peak force"), "A", limits=(0.0005, 0.04), percent=True),
    "ultimate_drift": Setting(
        tr_later("A wall's ultimate drift, which limits damage and is not collapse"),
        "A",
        limits=(0.0006, 0.049),
        percent=True,
    ),
    "cracking_force_ratio": Setting(tr_later("Cracking force over peak force"), "S", limits=(0.2, 0.95)),
    "cracking_stiffness_ratio": Setting(
        tr_later("Secant stiffness at cracking over the elastic stiffness K0"), "S", limits=(0.1, 1)
    ),
    "ultimate_force_ratio": Setting(tr_later("Ultimate force over peak force"), "S", limits=(0.2, 0.99)),
    "stress_block": Setting(
        tr_later("Stress over strength in the compressed end of a wall in flexure"), "A", limits=(0.5, 1)
    ),
    "load_sharing": Setting(
        tr_later("How walls with no axial load share the weight above; by section if no area is given"),
        "A",
        choices=("tributary_area", "section"),
    ),
    "strength_variation": Setting(
        tr_later("Low and high strength, where the predictor has no interval"), "A", limits=(0.01, 0.8), percent=True
    ),
    "low_drift_factor": Setting(tr_later("Multiplies both drifts in the low case"), "A", limits=(0.2, 1)),
    "high_drift_factor": Setting(tr_later("Multiplies both drifts in the high case"), "A", limits=(1, 5)),
    "slab_thickness": Setting(
        tr_later("Thickness of the slab, which is the beams' flange"), "A", limits=(60, 400), unit="mm"
    ),
    "beam_depth": Setting(
        tr_later("Depth of the beams across openings; the slab's if blank"), "A", limits=(60, 1500), unit="mm"
    ),
    "beam_steel_area": Setting(tr_later("Steel on each face of a beam"), "A", limits=(25, 5000), unit="mm²"),
    "longest_beam": Setting(
        tr_later("Widest gap that a beam joins; 0 for no beams"), "A", limits=(100, 10_000), unit="mm"
    ),
    "weak_beam_factor": Setting(
        tr_later("Multiplies the beams' strength and stiffness in the weak case"), "A", limits=(0.05, 1)
    ),
    "strong_beam_factor": Setting(
        tr_later("Multiplies the beams' strength and stiffness in the strong case"), "A", limits=(1, 10)
    ),
    "masonry_weight": Setting(
        tr_later("Unit weight of the masonry, where a weight is blank"), "A", limits=(10, 26), unit="kN/m³"
    ),
    "floor_load": Setting(
        tr_later("Dead load of a floor, with finishes and partitions, where a weight is blank"),
        "A",
        limits=(0.1, 20),
        unit="kPa",
    ),
    "live_load": Setting(
        tr_later("Live load of a floor; a quarter of it is in the weight"), "A", limits=(0, 20), unit="kPa"
    ),
    "regularity": Setting(
        tr_later("For Peru's drift; if not stated, irregular where R is under 3"),
        "A",
        choices=("not_stated", "regular", "irregular"),
    ),
    "brick": Setting(
        tr_later("Gives f'm and v'm from Table 9 of E.070 to walls that have none"), choices=("not_stated", *BRICKS)
    ),
    "joint_friction": Setting(
        tr_later("μ at the tie columns' joints, for Peru's art. 27; 1 if roughened"), "S", limits=(0.8, 1)
    ),
}
#: The settings that are free text. They stand at the head of the report, and change no result.
DETAILS = {
    "project": tr_later("The report's title"),
    "owner": tr_later("For the head of the report"),
    "address": tr_later("For the head of the report"),
    "engineer": tr_later("Who signs the report"),
    "date": tr_later("Of the report; if blank, the day on which it is written"),
}


def setting_fault(name: str, value: Any) -> str | None:
    """Why a setting cannot take this value, with the remedy."""
    setting = SETTINGS[name]
    if setting.choices:
        if value in setting.choices:
            return None
        choices = ", ".join(setting.choices)
        return tr("{name} is {value!r}. Choose one of: {choices}.", name=name, value=value, choices=choices)
    low, high = setting.limits
    if (value is None and getattr(HouseSettings, name) is None) or (name, value) == ("longest_beam", 0):
        return None
    if low <= value <= high:
        return None
    shown = {key: show_setting(name, number) for key, number in (("value", value), ("low", low), ("high", high))}
    return tr("{name} is {value}. Give a value from {low} to {high}.", name=name, **shown)


def show_setting(name: str, value: Any) -> str:
    """
    >>> show_setting("peak_drift", 0.004), show_setting("coupling", "none"), show_setting("reduction_factor", None)
    ('0.4 %', 'none', '')
    """
    if value is None or isinstance(value, str):
        return value or ""
    return f"{100 * value:.6g} %" if SETTINGS[name].percent else f"{value:.6g} {SETTINGS[name].unit}".strip()
