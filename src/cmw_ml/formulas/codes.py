"""Shear strength by today's design codes. Lengths in mm, strengths in MPa, forces in kN."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.formulas.definition import Definition
from cmw_ml.formulas.inputs import as_frame, checked_columns, name_walls, up_to_date
from cmw_ml.formulas.section import RECIPES, from_parts
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import joined
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import DEMANDS, QUANTITIES, Floats

STRENGTHS_NOTE = tr_later(
    "The table's strengths are fed in as they stand. The codes expect design or characteristic strengths, "
    "while a table of tests holds means."
)
#: Every column that some code takes, or that one of those is worked out from.
CODE_COLUMNS = (
    "tau_m0",
    "f_v0",
    "f_m",
    "height",
    "h_over_l",
    "sigma_0",
    *RECIPES["sigma_0"][1],
    "alpha_e070",
    *DEMANDS,
)
_ALPHA_AGREEMENT = 0.015  # α is commonly printed with two decimals, as are the forces that it comes from.
_UNCHECKED = "Not checked against the official text: taken from other programs, and equal to their check values"


@dataclass(frozen=True, kw_only=True)
class Code(Definition):
    """A design code's expression for the nominal shear strength, in kN.

    Attributes:
        phi: The factor from nominal to design shear; None where the code has no such factor.
        read_in_official_text: Whether the expression was checked against the official text.
    """

    phi: float | None
    read_in_official_text: bool = False


CODES: dict[str, Code] = {}
Function = Callable[..., Floats]


def code(
    source: str, validity: str, phi: float | None, official: bool = False, **stand_ins: tuple[tuple[str, ...], ...]
) -> Callable[[Function], Function]:
    """Register a function that gives nominal shear in kN, under its own name."""
    verification = "Read in the official text, and equal to a worked value" if official else _UNCHECKED

    def register(function: Function) -> Function:
        CODES[function.__name__] = Code(
            function, source, validity, verification, stand_ins=stand_ins, phi=phi, read_in_official_text=official
        )
        return function

    return register


@code(
    "Argentina, INPRES-CIRSOC 103, Part III (2018), Eq. 4-5",
    "Confined walls built to that code; f'v is taken as tau_m0 and Ag as length × thickness",
    phi=0.80,
    official=True,
)
def argentina_2018(tau_m0: Floats, length: Floats, thickness: Floats, axial_load: Floats) -> Floats:
    """Vn = (f'v + 0.40 P/Ag)·Ag ≤ 2 f'v·Ag"""
    masonry = tau_m0 * length * thickness / 1000
    return np.minimum(masonry + 0.40 * axial_load, 2 * masonry)


@code(
    "Mexico, NTC Mampostería (2023), 6.5.2",
    "The masonry's share alone, with no horizontal steel; v'm is taken as tau_m0 and AT as At",
    phi=0.70,
)
def mexico_2023(tau_m0: Floats, a_t: Floats, h_over_l: Floats, axial_load: Floats) -> Floats:
    """Vn = (0.5 v'm·AT + 0.3 P)·f ≤ 1.5 v'm·AT·f; f from 1.5 at H/L ≤ 0.2 to 1 at H/L ≥ 1; 0 in tension"""
    masonry = tau_m0 * a_t / 1000
    f = np.interp(h_over_l, [0.2, 1.0], [1.5, 1.0])
    nominal = np.minimum(0.5 * masonry + 0.3 * axial_load, 1.5 * masonry) * f
    return np.where(axial_load < 0, 0.0, nominal)


@code(
    "Peru, E.070 (2006), Art. 26.3",
    "Clay or concrete units unless calcium silicate is chosen; a cantilever unless alpha_e070, or shear_demand "
    "and moment_demand, are given. It has no reduction factor, so its design shear is the nominal one",
    phi=None,
    h_over_l=(("alpha_e070",), DEMANDS),
)
def peru_e070(
    tau_m0: Floats,
    length: Floats,
    thickness: Floats,
    h_over_l: Floats,
    axial_load: Floats,
    alpha_e070: Floats | float = np.nan,
    calcium_silicate: bool = False,
    shear_demand: Floats | float = np.nan,
    moment_demand: Floats | float = np.nan,
) -> Floats:
    """Vm = 0.5 v'm·α·t·L + 0.23 P (0.35 for calcium-silicate units); α = V·L/M, or L/H, in [1/3, 1]"""
    analysed = _analysed_alpha(shear_demand, moment_demand, length)
    alpha = np.where(np.isnan(alpha_e070), analysed, alpha_e070)
    alpha = np.where(np.isnan(alpha), 1 / h_over_l, alpha)
    alpha = np.clip(alpha, 1 / 3, 1)
    coefficient = 0.35 if calcium_silicate else 0.5
    masonry = coefficient * tau_m0 * alpha * thickness * length / 1000
    return masonry + 0.23 * axial_load


def _analysed_alpha(shear: Floats | float, moment: Floats | float, length: Floats) -> Floats:
    """Return Ve·L/Me within the code's limits, from kN, kN·m and mm.

    Signs are ignored, since analysis programs give either force with a sign.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.clip(np.abs(shear) * length / 1000 / np.abs(moment), 1 / 3, 1)


def _alpha_cautions(columns: dict[str, Any], nominal: Floats, walls: pd.DataFrame) -> list[str]:
    """Return warnings for the walls whose α is taken as L/H, and for those whose α disagrees with Ve·L/Me."""
    blank = np.full(len(walls), np.nan)
    shear, moment = (columns.get(name, blank) for name in DEMANDS)
    given = columns.get("alpha_e070", blank)
    analysed = _analysed_alpha(shear, moment, columns["length"])
    messages = []
    assumed = np.isnan(given) & np.isnan(analysed) & ~np.isnan(nominal)
    if assumed.any():
        messages.append(
            tr(
                "peru_e070 takes α as L/H for {walls}. That is unsafe above one storey, where it overstates the "
                "strength: give Ve and Me (shear_demand and moment_demand), or alpha_e070.",
                walls=name_walls(walls, assumed),
            )
        )
    differs = np.abs(np.clip(given, 1 / 3, 1) - analysed) > _ALPHA_AGREEMENT
    if differs.any():
        messages.append(
            tr(
                "alpha_e070 disagrees with Ve·L/Me for {walls}, and is used as given. Blank it to use Ve and Me "
                "instead.",
                walls=name_walls(walls, differs),
            )
        )
    return messages


@code(
    "Colombia, NSR-10, Eq. D.10.7-18",
    "Confined walls built to that code; Ae is taken as At, and Amv as thickness × (length − column_width)",
    phi=0.50,
)
def colombia_nsr10(
    f_m: Floats, length: Floats, thickness: Floats, column_width: Floats, a_t: Floats, axial_load: Floats
) -> Floats:
    """Vn = (√f'm/12 + P/(3 Ae))·Amv ≤ √f'm·Amv/6"""
    stress = np.minimum(np.sqrt(f_m) / 12 + 1000 * axial_load / (3 * a_t), np.sqrt(f_m) / 6)
    return stress * thickness * (length - column_width) / 1000


def code_columns(walls: pd.DataFrame, calcium_silicate: bool = False) -> dict[str, Any]:
    """Return the arrays that codes take. As everywhere, a ratio that is given prevails over its parts."""
    columns: dict[str, Any] = checked_columns(walls, allow_tension=True)
    derived = from_parts(columns, len(walls))
    for name in ("a_t", "h_over_l"):
        if name not in columns and not np.isnan(derived[name]).all():
            columns[name] = derived[name]
    if "sigma_0" in columns and "a_t" in columns:
        load = columns["sigma_0"] * columns["a_t"] / 1000
        columns["axial_load"] = np.where(np.isnan(load), columns.get("axial_load", np.nan), load)
    return columns | {"calcium_silicate": calcium_silicate}


def unchecked_note(names: list[str]) -> str:
    """Return a sentence on those of these codes that were not checked against their official text, if any."""
    unchecked = [name for name in names if not CODES[name].read_in_official_text]
    if not unchecked:
        return ""
    return tr("Not checked against the official text: {names}.", names=listing(unchecked))


@collect_cautions()
def evaluate_codes(walls: Any, calcium_silicate: bool = False) -> pd.DataFrame:
    """Return `<code>_nominal_kN` and `<code>_design_kN` for each code whose inputs the table has.

    Columns that no code takes are not checked.

    Args:
        walls: A wall table, in mm, kN and MPa.
        calcium_silicate: Whether the units are of that material, for Peru's E.070.
    """
    walls = as_frame(walls)
    unused = [name for name in QUANTITIES if name in walls and name not in CODE_COLUMNS]
    walls = up_to_date(walls.drop(columns=unused))
    columns = code_columns(walls, calcium_silicate)
    left_out = {}
    for name, definition in CODES.items():
        lacking = definition.lacks(columns)
        if lacking:
            left_out[name] = tr("{name} is left out: it needs {lacking}.", name=name, lacking=listing(lacking))
    if len(left_out) == len(CODES):
        raise InputError(joined([tr("No code has its inputs."), *left_out.values(), tr("Add those columns.")]))
    used = [name for name in CODES if name not in left_out]
    results = {}
    messages = [*left_out.values(), unchecked_note(used)]
    for name in used:
        definition = CODES[name]
        nominal = definition(columns)
        results[f"{name}_nominal_kN"] = nominal
        results[f"{name}_design_kN"] = nominal * (definition.phi or 1.0)
        messages += definition.flags(columns, nominal, walls)
        if definition.function is peru_e070:
            messages = [*_alpha_cautions(columns, nominal, walls), *messages]
    for message in filter(None, messages):
        warn(message)
    return pd.DataFrame(results, index=walls.index)
