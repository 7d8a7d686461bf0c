"""Eqs. 1 to 8 of Marques & Lourenço (2010). Stresses are in MPa, and so is every result."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.formulas.definition import Definition
from cmw_ml.formulas.inputs import checked_columns, up_to_date
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import joined
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import Floats

FORMULAS: dict[str, Definition] = {}
EQUATION_8_NAME = "marques_lourenco_2010"
MISPRINTED = "lafuente_1998"
#: The paper's formulas, with the misprinted one rederived. Eq. 8 is checked against these, and a house falls back on
#: them. They are named one by one, so that registering another formula changes no house.
PAPER_FORMULAS = (
    "inpres_cirsoc_1983",
    "damore_decanini_1994",
    "moroni_1996",
    "turnsek_cacovic_1970",
    "tomazevic_1999",
    "riahi_2009",
    EQUATION_8_NAME,
    "lafuente_1998_rederived",
)
EQUATION_8 = {
    "intercept": 1.0072,
    "tau_m0": 0.4897,
    "sigma_0": 0.5341,
    "h_over_l": -0.137,
    "am_over_at": -0.9966,
}

_TENSILE_OVER_DIAGONAL = 0.7336
_UNSTATED = "None is given by Marques & Lourenço (2010)"
_AS_PRINTED = (
    "As printed by Marques & Lourenço (2010), and equal to independently computed check values; "
    "the original publication was not read"
)
_LAFUENTE_RANGE = "H/L from 0.76 to 1.21; outside it a/L is held at its end value"

Function = Callable[..., Floats]


def formula(
    source: str, validity: str = _UNSTATED, verification: str = _AS_PRINTED, **limits: tuple[float, float]
) -> Callable[[Function], Function]:
    """Register a function, whose arguments are columns of the wall table, under its own name."""

    def register(function: Function) -> Function:
        FORMULAS[function.__name__] = Definition(function, source, validity, verification, limits)
        return function

    return register


@formula("INPRES-CIRSOC 103, Part III (1983); Eq. 1")
def inpres_cirsoc_1983(tau_m0: Floats, sigma_0: Floats) -> Floats:
    """τ = 0.6 τm0 + 0.3 σ0"""
    return 0.6 * tau_m0 + 0.3 * sigma_0


@formula("D'Amore & Decanini (1994); Eq. 2")
def damore_decanini_1994(tau_m0: Floats, sigma_0: Floats, h_over_l: Floats) -> Floats:
    """τ = (0.6 τm0 + 0.3 σ0)·min(1.2 − 0.2 H/L, 1)"""
    return inpres_cirsoc_1983(tau_m0, sigma_0) * np.minimum(1.2 - 0.2 * h_over_l, 1)


@formula("Moroni, Astroza & Mesias (1996); Eq. 3")
def moroni_1996(tau_m0: Floats, sigma_0: Floats) -> Floats:
    """τ = 0.45 τm0 + 0.3 σ0"""
    return 0.45 * tau_m0 + 0.3 * sigma_0


@formula("Turnšek & Čačovič (1970); Eq. 4")
def turnsek_cacovic_1970(tau_m0: Floats, sigma_0: Floats, h_over_l: Floats) -> Floats:
    """τ = ft/b·√(σ0/ft + 1), with ft = 0.7336 τm0 and b = H/L held in [1, 1.5]"""
    f_t = _TENSILE_OVER_DIAGONAL * tau_m0
    return f_t / np.clip(h_over_l, 1, 1.5) * np.sqrt(sigma_0 / f_t + 1)


@formula("Tomaževič (1999); Eq. 5")
def tomazevic_1999(tau_m0: Floats, sigma_0: Floats, h_over_l: Floats) -> Floats:
    """τ = ft/b·(c + √(c² + 1 + σ0/ft)), with c = (H/L)/(2αb), α = 5/4, and ft and b as in Eq. 4"""
    f_t = _TENSILE_OVER_DIAGONAL * tau_m0
    b = np.clip(h_over_l, 1, 1.5)
    c = h_over_l / (2 * 1.25 * b)
    return f_t / b * (c + np.sqrt(c**2 + 1 + sigma_0 / f_t))


def _a_over_l(h_over_l: Floats) -> Floats:
    return np.interp(h_over_l, [0.76, 1.01, 1.21], [0.85, 0.65, 0.56])


@formula(
    "Lafuente, Castilla & Genatios (1998); Eq. 6",
    _LAFUENTE_RANGE,
    f"{_AS_PRINTED}. It gives about twice the other formulas, and we infer a misprint",
    h_over_l=(0.76, 1.21),
)
def lafuente_1998(tau_m0: Floats, sigma_0: Floats, h_over_l: Floats) -> Floats:
    """τ = ft·(a/L)·(H/L + √(H/L + 4 + 4σ0/ft))"""
    f_t = _TENSILE_OVER_DIAGONAL * tau_m0
    return f_t * _a_over_l(h_over_l) * (h_over_l + np.sqrt(h_over_l + 4 + 4 * sigma_0 / f_t))


@formula(
    "Riahi, Elwood & Alcocer (2009); Eq. 7",
    "H/L from 0.7 to 1.2, two columns, no openings, no bed-joint steel",
    h_over_l=(0.7, 1.2),
    column_count=(2, 2),
)
def riahi_2009(tau_m0: Floats, sigma_0: Floats, r: Floats, f_y: Floats, f_c: Floats) -> Floats:
    """τ = 0.21 τm0 + 0.363 σ0 + 0.0141 √(r·fy·fc), with r as a fraction"""
    return 0.21 * tau_m0 + 0.363 * sigma_0 + 0.0141 * np.sqrt(r * f_y * f_c)


@formula(
    "Marques & Lourenço (2010); Eq. 8",
    "A regression on 105 tests whose ranges are not printed; negative for some plausible walls",
    "Read in the paper, and equal to independently computed check values",
)
def marques_lourenco_2010(tau_m0: Floats, sigma_0: Floats, h_over_l: Floats, am_over_at: Floats) -> Floats:
    """τ = 1.0072 + 0.4897 τm0 + 0.5341 σ0 − 0.137 H/L − 0.9966 Am/At"""
    c = EQUATION_8
    return (
        c["intercept"]
        + c["tau_m0"] * tau_m0
        + c["sigma_0"] * sigma_0
        + c["h_over_l"] * h_over_l
        + c["am_over_at"] * am_over_at
    )


@formula(
    "Eq. 6, derived again by this project from τ² = ft² + ft·(σ0 + τ·H/L)",
    _LAFUENTE_RANGE,
    "Our inference of what Eq. 6 misprints, equal to independently computed check values; "
    "the original publication was not available",
    h_over_l=(0.76, 1.21),
)
def lafuente_1998_rederived(tau_m0: Floats, sigma_0: Floats, h_over_l: Floats) -> Floats:
    """τ = ft·(a/L)·½·(H/L + √((H/L)² + 4 + 4σ0/ft))"""
    f_t = _TENSILE_OVER_DIAGONAL * tau_m0
    return f_t * _a_over_l(h_over_l) * (h_over_l + np.sqrt(h_over_l**2 + 4 + 4 * sigma_0 / f_t)) / 2


def find_formula(name: str) -> Definition:
    """Return the registered formula of this name. Raises `InputError` if there is none."""
    if name not in FORMULAS:
        raise InputError(
            tr("Unknown formula {name!r}. Choose {choices}.", name=name, choices=listing(FORMULAS, last="or"))
        )
    return FORMULAS[name]


@collect_cautions()
def evaluate(walls: Any, names: Sequence[str] | None = None) -> pd.DataFrame:
    """Return the shear strength τ in MPa, with one column for each formula whose inputs the table has.

    Warns of a formula left out, a wall outside a formula's range, and a strength at or below zero.

    Args:
        walls: A wall table, in mm, kN and MPa.
        names: Only these formulas; by default all.

    >>> evaluate({"tau_m0": 0.5, "sigma_0": 0.3}, ["moroni_1996"]).round(3)
       moroni_1996
    0        0.315
    """
    walls = up_to_date(walls)
    columns = checked_columns(walls)
    results = {}
    left_out = []
    for definition in map(find_formula, names or FORMULAS):
        lacking = definition.lacks(columns)
        if lacking:
            left_out.append(
                tr("{name} is left out: it needs {lacking}.", name=definition.name, lacking=listing(lacking))
            )
            continue
        tau = definition(columns)
        results[definition.name] = tau
        for flag in definition.flags(columns, tau, walls):
            warn(flag)
    if left_out and (names or not results):
        raise InputError(joined([*left_out, tr("[[cmw_ml.read_walls derives these from laboratory quantities.]]")]))
    for message in left_out:
        warn(message)
    return pd.DataFrame(results, index=walls.index)
