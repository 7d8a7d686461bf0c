"""The direction in which each input of an equation is expected to move the target."""

from collections.abc import Mapping, Sequence
from typing import Any

from cmw_ml.messages.phrases import listing

RISES = 1
FALLS = -1
#: Our assumptions, for the shear strength alone.
STRENGTH_SIGNS = {
    "tau_m0": RISES,
    "sigma_0": RISES,
    "f_m": RISES,
    "f_c": RISES,
    "f_y": RISES,
    "r": RISES,
    "h_over_l": FALLS,
    "shear_span_ratio": FALLS,
}
_SPELLINGS = {
    RISES: ("1", "+1", "+", "positive"),
    FALLS: ("-1", "-", "negative"),
    0: ("0", "none", "free", "any"),
}


def expected_signs(columns: Sequence[str], given: Mapping[str, Any] | None, of_strength: bool) -> dict[str, int]:
    """Return the sign of each numeric input that has one. Raises `ValueError` for a sign that cannot be used.

    Args:
        columns: The names of the model's columns. A categorical input repeats its name.
        given: The user's signs, which prevail.
        of_strength: Whether `STRENGTH_SIGNS` apply.

    >>> expected_signs(["r", "f_c", "holes"], {"holes": "-", "r": 0}, of_strength=True)
    {'f_c': 1, 'holes': -1}
    """
    numeric = [name for name in columns if columns.count(name) == 1]
    signs = {name: STRENGTH_SIGNS.get(name, 0) if of_strength else 0 for name in numeric}
    if not isinstance(given, Mapping | None):
        raise ValueError("Its signs are given by input, as in {sigma_0: 1, h_over_l: -1}")
    for name, sign in (given or {}).items():
        if name not in numeric:
            raise ValueError(
                f"It has a sign for {name!r}, which is no numeric input. Choose {listing(numeric, last='or')}"
            )
        signs[name] = _as_sign(name, sign)
    return {name: sign for name, sign in signs.items() if sign}


def _as_sign(name: str, written: Any) -> int:
    for sign, spellings in _SPELLINGS.items():
        if str(written).strip().lower() in spellings:
            return sign
    raise ValueError(f"The sign of {name} is {written!r}. Give 1, -1, or 0 to leave it free")
