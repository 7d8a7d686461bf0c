"""Storeys that go by a name, such as N+3.00 or Azotea, and not by a number."""

import re

import numpy as np

from cmw_ml.house.derivation.table import HouseTable, storeys_in
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import quoted
from cmw_ml.tables.numbers import is_missing
from cmw_ml.walls.campaigns import campaign_key

_LEVEL = re.compile(r"[^\d+±-]*([+±]\d+(?:[.,]\d+)?|-?\d+[.,]\d+)m?")
_GROUND = re.compile(r"pb|p\.b\.|plantabaja|baja|ground(floor)?|gf|terreo|(primer|first).*|primera.*")
_ROOF = re.compile(r"azotea|techo|roof|cubierta|cobertura|terraza")


def number_storeys(storeys: HouseTable) -> bool:
    """Put numbers in place of names, and keep the names. It returns False if their order cannot be told."""
    written = list(storeys["storey"])
    names = [campaign_key(text) for text in written]
    if all(map(_is_number, written)) or any(map(is_missing, written)) or len(set(names)) < len(names):
        return True
    if all(levels := [_LEVEL.fullmatch(name) for name in names]):
        order = np.argsort([float(level[1].lstrip("±").replace(",", ".")) for level in levels if level])
    elif _GROUND.fullmatch(names[0]) or _ROOF.fullmatch(names[-1]):
        order = np.arange(len(names))
    elif _GROUND.fullmatch(names[-1]) or _ROOF.fullmatch(names[0]):
        order = np.arange(len(names))[::-1]
    elif any(character.isdigit() for character in "".join(names)):
        return True  # Each cell that is no number is then refused by itself.
    else:
        text = tr("These names do not show which storey is lowest. Number them from 1, or use levels such as N+3.00.")
        storeys.refuse("storey", np.arange(len(names)) == 0, text)
        return False
    storeys.names = {names[at]: number for number, at in enumerate(order.tolist(), start=1)}
    storeys.put("storey", np.array([str(storeys.names[name]) for name in names], dtype=object))
    listed = ", ".join(f"{number} = {quoted(written[at])}" for number, at in enumerate(order.tolist(), start=1))
    storeys.assume(tr("The storeys are numbered from the ground: {names}.", names=listed))
    return True


def with_numbers(sheet: HouseTable, storeys: HouseTable | None) -> None:
    """Put the storeys' numbers in place of their names, in ranges and lists too."""
    if not (storeys and storeys.names):
        return
    names = storeys.names
    pattern = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))

    def numbered(text: str) -> str:
        changed, found = pattern.subn(lambda name: f" {names[name[0]]} ", campaign_key(text))
        return changed.strip() if found and _is_number(changed.strip()) else text

    sheet.put("storey", np.array(list(map(numbered, sheet["storey"])), dtype=object))


def _is_number(text: str) -> bool:
    try:
        return bool(storeys_in(text))
    except ValueError:
        return False
