"""The choices and assumptions of a house's assessment, each with how well its source is known."""

import datetime
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.house.codes import HOUSE_CODES, NO_CODE, PERU, PERU_SEVERE_R
from cmw_ml.messages.labels import register_labels
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Message, joined
from cmw_ml.tables.units import G

#: How well a value's source is known.
MARKS = {
    "T": tr_later("read in the official text, or in a transcription of it"),
    "S": tr_later("second-hand, from other programs or papers"),
    "A": tr_later("our assumption"),
}
CODES = (NO_CODE, *HOUSE_CODES)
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
class Setting:
    """All that is declared about a setting, besides its name and its default. One with no limits or choices is text.

    Attributes:
        meaning: What it does.
        mark: A key of `MARKS` for the default, or empty where the user must know.
        choices: The values that it may take.
        limits: The least and the greatest value, in its `unit`.
        percent: Whether people see it in %. It is stored as a fraction.
        unit: Of its value.
        label: What people call it.
        aliases: Other names for it in a settings sheet, with commas between them.
        may_be_zero: Whether 0 is allowed too.
    """

    meaning: str
    mark: str = ""
    choices: tuple[str, ...] = ()
    limits: tuple[float, float] = (0.0, 0.0)
    percent: bool = False
    unit: str = ""
    label: str = ""
    aliases: str = ""
    may_be_zero: bool = False

    @property
    def is_text(self) -> bool:
        """Whether it is free text for the head of the report, which changes no result."""
        return not self.choices and self.limits == (0.0, 0.0)


def _setting(default: Any, **declaration: Any) -> Any:
    return field(default=default, metadata={"setting": Setting(**declaration)})


@dataclass(frozen=True)
class HouseSettings:
    """The choices of an assessment. Drifts, eccentricity and variation are fractions, not percentages."""

    code: str = _setting(
        NO_CODE,
        label=tr_later("Code"),
        meaning=tr_later("The code whose checks are made"),
        choices=CODES,
        aliases="design code, norma, código, reglamento, regulamento",
    )
    reduction_factor: float | None = _setting(
        None,
        label=tr_later("Reduction factor"),
        meaning=tr_later(
            "Divides the elastic spectrum for the code checks; for Peru, 3 or what the irregularities allow"
        ),
        limits=(1, 10),
        aliases="q, behaviour factor, behavior factor, factor de reducción, coeficiente de reducción, fator de redução",
    )
    load_factor: float = _setting(
        1.0,
        label=tr_later("Load factor"),
        meaning=tr_later("Multiplies the seismic shear in the checks of Mexico, Colombia and Argentina"),
        mark="A",
        limits=(0.5, 2),
        aliases="factor de carga, fator de carga",
    )
    strengths: str = _setting(
        "not_stated",
        label=tr_later("Strengths"),
        meaning=tr_later("Whether the table's strengths are means or characteristic values"),
        choices=("not_stated", "mean", "characteristic"),
        aliases="resistencias",
    )
    unit_material: str = _setting(
        "clay",
        label=tr_later("Unit material"),
        meaning=tr_later("What the masonry units are made of; it sets Em where that is not given"),
        mark="A",
        choices=("clay", "calcium_silicate", "concrete"),
        aliases="material de la unidad, material de las unidades, material de las piezas, material da unidade",
    )
    unit_type: str = _setting(
        "hollow",
        label=tr_later("Unit type"),
        meaning=tr_later("Solid or hollow units; it sets Mexico's drift limit"),
        mark="A",
        choices=("hollow", "solid"),
        aliases="tipo de unidad, tipo de pieza, tipo de unidade",
    )
    coupling: str = _setting(
        "frame",
        label=tr_later("Coupling"),
        meaning=tr_later(
            "frame: junctions and beams join the walls. none: they are cantilevers. full: they do not rotate at floors"
        ),
        mark="A",
        choices=("frame", "none", "full"),
        aliases="acoplamiento, acoplamento",
    )
    accidental_eccentricity: float = _setting(
        0.05,
        label=tr_later("Accidental eccentricity"),
        meaning=tr_later("Shift of the mass, over the plan's dimension"),
        mark="S",
        limits=(0, 0.2),
        percent=True,
        aliases="eccentricity, excentricidad, excentricidad accidental, excentricidade acidental",
    )
    peak_drift: float = _setting(
        0.004,
        label=tr_later("Drift at the peak"),
        meaning=tr_later("A wall's drift at its peak force"),
        mark="A",
        limits=(0.0005, 0.04),
        percent=True,
        aliases="drift at the peak, deriva pico, deriva en el pico, distorsión pico, distorsión en el pico",
    )
    ultimate_drift: float = _setting(
        0.0075,
        label=tr_later("Ultimate drift"),
        meaning=tr_later("A wall's ultimate drift, which limits damage and is not collapse"),
        mark="A",
        limits=(0.0006, 0.049),
        percent=True,
        aliases="deriva última, distorsión última",
    )
    cracking_force_ratio: float = _setting(
        0.7,
        label=tr_later("Cracking force ratio"),
        meaning=tr_later("Cracking force over peak force"),
        mark="S",
        limits=(0.2, 0.95),
        aliases="relación de fuerza de agrietamiento",
    )
    cracking_stiffness_ratio: float = _setting(
        0.6,
        label=tr_later("Cracking stiffness ratio"),
        meaning=tr_later("Secant stiffness at cracking over the elastic stiffness K0"),
        mark="S",
        limits=(0.1, 1),
        aliases="relación de rigidez de agrietamiento",
    )
    ultimate_force_ratio: float = _setting(
        0.8,
        label=tr_later("Ultimate force ratio"),
        meaning=tr_later("Ultimate force over peak force"),
        mark="S",
        limits=(0.2, 0.99),
        aliases="relación de fuerza última",
    )
    stress_block: float = _setting(
        0.85,
        label=tr_later("Stress block"),
        meaning=tr_later("Stress over strength in the compressed end of a wall in flexure"),
        mark="A",
        limits=(0.5, 1),
        aliases="bloque de esfuerzos",
    )
    load_sharing: str = _setting(
        "tributary_area",
        label=tr_later("Load sharing"),
        meaning=tr_later("How walls with no axial load share the weight above; by section if no area is given"),
        mark="A",
        choices=("tributary_area", "section"),
        aliases="reparto de carga, reparto de cargas, distribución de cargas, distribuição de cargas",
    )
    strength_variation: float = _setting(
        0.25,
        label=tr_later("Strength variation"),
        meaning=tr_later("Low and high strength, where the predictor has no interval"),
        mark="A",
        limits=(0.01, 0.8),
        percent=True,
        aliases="variación de la resistencia, variação da resistência",
    )
    low_drift_factor: float = _setting(
        0.65,
        label=tr_later("Low drift factor"),
        meaning=tr_later("Multiplies both drifts in the low case"),
        mark="A",
        limits=(0.2, 1),
        aliases="factor de deriva baja, factor de distorsión baja",
    )
    high_drift_factor: float = _setting(
        1.5,
        label=tr_later("High drift factor"),
        meaning=tr_later("Multiplies both drifts in the high case"),
        mark="A",
        limits=(1, 5),
        aliases="factor de deriva alta, factor de distorsión alta",
    )
    slab_thickness: float = _setting(
        120.0,
        label=tr_later("Slab thickness"),
        meaning=tr_later("Thickness of the slab, which is the beams' flange"),
        mark="A",
        limits=(60, 400),
        unit="mm",
        aliases="espesor de losa, espesor de la losa, espessura da laje",
    )
    beam_depth: float | None = _setting(
        None,
        label=tr_later("Beam depth"),
        meaning=tr_later("Depth of the beams across openings; the slab's if blank"),
        mark="A",
        limits=(60, 1500),
        unit="mm",
        aliases="peralte de viga, peralte de las vigas, altura da viga",
    )
    beam_steel_area: float = _setting(
        142.0,
        label=tr_later("Beam steel"),
        meaning=tr_later("Steel on each face of a beam"),
        mark="A",
        limits=(25, 5000),
        unit="mm²",
        aliases="beam steel, acero de viga, aço da viga",
    )
    longest_beam: float = _setting(
        3000.0,
        label=tr_later("Longest beam"),
        meaning=tr_later("Widest gap that a beam joins; 0 for no beams"),
        mark="A",
        limits=(100, 10000),
        unit="mm",
        may_be_zero=True,
        aliases="viga más larga, luz máxima de viga",
    )
    weak_beam_factor: float = _setting(
        0.5,
        label=tr_later("Weak beam factor"),
        meaning=tr_later("Multiplies the beams' strength and stiffness in the weak case"),
        mark="A",
        limits=(0.05, 1),
        aliases="factor de vigas débiles",
    )
    strong_beam_factor: float = _setting(
        2.0,
        label=tr_later("Strong beam factor"),
        meaning=tr_later("Multiplies the beams' strength and stiffness in the strong case"),
        mark="A",
        limits=(1, 10),
        aliases="factor de vigas fuertes",
    )
    masonry_weight: float = _setting(
        18.0,
        label=tr_later("Masonry weight"),
        meaning=tr_later("Unit weight of the masonry, where a weight is blank"),
        mark="A",
        limits=(10, 26),
        unit="kN/m³",
        aliases="peso de la albañilería, peso de la mampostería, peso específico, peso da alvenaria",
    )
    floor_load: float = _setting(
        4.0,
        label=tr_later("Floor load"),
        meaning=tr_later("Dead load of a floor, with finishes and partitions, where a weight is blank"),
        mark="A",
        limits=(0.1, 20),
        unit="kPa",
        aliases="dead load, carga muerta, carga de piso, carga permanente",
    )
    live_load: float = _setting(
        2.0,
        label=tr_later("Live load"),
        meaning=tr_later("Live load of a floor; a quarter of it is in the weight"),
        mark="A",
        limits=(0, 20),
        unit="kPa",
        aliases="carga viva, sobrecarga, carga acidental",
    )
    regularity: str = _setting(
        "not_stated",
        label=tr_later("Regularity"),
        meaning=tr_later(
            "For Peru: regular says that the plan has no re-entrant corners or large openings; irregular "
            "raises the drift"
        ),
        mark="A",
        choices=("not_stated", "regular", "irregular"),
        aliases="regularidad, regularidade",
    )
    brick: str = _setting(
        "not_stated",
        label=tr_later("Brick"),
        meaning=tr_later("Gives f'm and v'm from Table 9 of E.070 to walls that have none"),
        choices=("not_stated", *BRICKS),
        aliases="ladrillo, tijolo",
    )
    joint_friction: float = _setting(
        0.8,
        label=tr_later("Joint friction"),
        meaning=tr_later("μ at the tie columns' joints, for Peru's art. 27; 1 if roughened"),
        mark="S",
        limits=(0.8, 1),
        aliases="mu, μ, fricción, fricción en las juntas, coeficiente de fricción",
    )
    project: str = _setting(
        "",
        label=tr_later("Project"),
        meaning=tr_later("The report's title"),
        aliases="proyecto, obra, projeto",
    )
    owner: str = _setting(
        "",
        label=tr_later("Owner"),
        meaning=tr_later("For the head of the report"),
        aliases="client, propietario, propietaria, cliente, proprietário",
    )
    address: str = _setting(
        "",
        label=tr_later("Address"),
        meaning=tr_later("For the head of the report"),
        aliases="dirección, domicilio, ubicación, endereço",
    )
    engineer: str = _setting(
        "",
        label=tr_later("Engineer"),
        meaning=tr_later("Who signs the report"),
        aliases="ingeniero, ingeniera, responsable, engenheiro, engenheira",
    )
    date: str = _setting(
        "",
        label=tr_later("Date"),
        meaning=tr_later("Of the report; if blank, the day on which it is written"),
        aliases="fecha, data",
    )
    strength_ratio_limit: float = _setting(
        3.0,
        label=tr_later("Strength ratio limit"),
        meaning=tr_later("The ultimate state also begins where the elastic demand is this many times the strength"),
        mark="A",
        limits=(1, 10),
        aliases="qu limit, límite de la razón de resistencia, límite de qu",
    )
    reentrant_corners: str = _setting(
        "not_stated",
        label=tr_later("Re-entrant corners"),
        meaning=tr_later("For Peru: whether the plan has re-entrant corners that make it irregular"),
        choices=("not_stated", "absent", "present"),
        aliases="esquinas entrantes",
    )
    slab_openings: str = _setting(
        "not_stated",
        label=tr_later("Openings in the slab"),
        meaning=tr_later("For Peru: whether a slab has openings that make it irregular"),
        choices=("not_stated", "absent", "present"),
        aliases="openings in the slab, aberturas en la losa, discontinuidad del diafragma",
    )

    def __post_init__(self) -> None:
        faults = [setting_fault(name, getattr(self, name)) for name in DECLARED]
        if any(faults):
            raise InputError(joined(faults))
        if self.ultimate_drift <= self.peak_drift:
            text = _drifts_out_of_order(self)
            raise InputError(text, problems=[Message(text, column=name) for name in ("peak_drift", "ultimate_drift")])
        if self.code == PERU and (self.reduction_factor or 0) > PERU_SEVERE_R:
            text = tr(
                "With peru_e070, reduction_factor is the R of the severe earthquake, which is 3 at most; the "
                "moderate earthquake is half of it. Give 3 or less, or leave it blank."
            )
            raise InputError(text, problems=[Message(text, column="reduction_factor")])


def _drifts_out_of_order(settings: HouseSettings) -> str:
    """Return why the two drifts of the settings are refused. If one is at its default, name it and the remedy."""
    fault = tr("ultimate_drift must be above peak_drift. Correct one of them.")
    for name in ("peak_drift", "ultimate_drift"):
        default = getattr(HouseSettings, name)
        if getattr(settings, name) == default:
            remedy = tr(
                "{name} is at its default, {default}, so give it too. A predictor of that drift does not lift this "
                "rule: it replaces the setting only for the walls to which it applies.",
                name=name,
                default=show_setting(name, default),
            )
            return joined([fault, remedy])
    return fault


#: Every declaration, by the setting's name. `SETTINGS` are those that change a result, and `DETAILS` the others.
DECLARED: dict[str, Setting] = {each.name: each.metadata["setting"] for each in fields(HouseSettings)}
SETTINGS = {name: setting for name, setting in DECLARED.items() if not setting.is_text}
DETAILS = {name: setting.meaning for name, setting in DECLARED.items() if setting.is_text}

register_labels({name: setting.label for name, setting in DECLARED.items()})
HouseSettings.__doc__ = "\n".join(
    [str(HouseSettings.__doc__), "", "Attributes:"]
    + [f"    {name}: {each.meaning}{', in ' * bool(each.unit)}{each.unit}." for name, each in DECLARED.items()]
)


def setting_fault(name: str, value: Any) -> str | None:
    """Return why a setting cannot take this value, with the remedy; or None if it can."""
    setting = DECLARED[name]
    if setting.is_text:
        is_text = isinstance(value, str | Real | datetime.date)
        return None if is_text else tr("{name} is {value!r}. Give it as text.", name=name, value=value)
    if setting.choices:
        if isinstance(value, str) and value in setting.choices:
            return None
        choices = ", ".join(setting.choices)
        return tr("{name} is {value!r}. Choose one of: {choices}.", name=name, value=value, choices=choices)
    if value is None and getattr(HouseSettings, name) is None:
        return None
    low, high = setting.limits
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if is_number and (low <= value <= high or (setting.may_be_zero and value == 0)):
        return None
    return tr(
        "{name} is {value}. Give a value from {low} to {high}.",
        name=name,
        value=show_setting(name, value) if is_number else repr(value),
        low=show_setting(name, low),
        high=show_setting(name, high),
    )


def show_setting(name: str, value: Any) -> str:
    """Return a setting's value as people read it, with its unit.

    >>> show_setting("peak_drift", 0.004), show_setting("coupling", "none"), show_setting("reduction_factor", None)
    ('0.4 %', 'none', '')
    """
    if value is None or isinstance(value, str):
        return value or ""
    return f"{100 * value:.6g} %" if SETTINGS[name].percent else f"{value:.6g} {SETTINGS[name].unit}".strip()
