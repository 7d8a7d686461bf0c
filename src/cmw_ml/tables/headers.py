"""What a column's header means."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.phrases import listing, quoted
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Row
from cmw_ml.tables.units import find_unit, states_no_unit, unit_in_title, units_like

IGNORE = "ignore"
_SIGNS = str.maketrans({"τ": "tau", "σ": "sigma", "ρ": "rho", "δ": "delta", "α": "alpha", "φ": "phi", "/": " over "})
_LINKING_WORDS = {
    "a",
    "al",
    "ao",
    "da",
    "das",
    "de",
    "del",
    "do",
    "dos",
    "el",
    "la",
    "las",
    "los",
    "of",
    "the",
}
_BRACKETS = re.compile(r"(?P<name>.*\S)\s*[(\[](?P<inside>[^()\[\]]*)[)\]]\s*", re.DOTALL)
_LAST_WORD = re.compile(r"(?P<name>.*?[^\s_,])(?:[\s_,]+(?:in |en |em )?(?P<inside>[^\s_,]+)|(?P<sign>%))", re.DOTALL)


@dataclass(frozen=True)
class Field:
    """A column that a reader looks for.

    `unit` is None for text and "" for a ratio. A field with `any_unit` keeps whatever unit it comes in.
    `loose_aliases` could mean other things too, so they count only where no other column claims the
    field and, for a number, beside a unit of the right kind.
    """

    name: str
    unit: str | None
    aliases: tuple[str, ...] = ()
    loose_aliases: tuple[str, ...] = ()
    any_unit: bool = False

    def accepts(self, unit: str) -> bool:
        return self.unit is None or self.any_unit or find_unit(unit) in units_like(self.unit)


@dataclass(frozen=True)
class Claim:
    """One reading of a header: the field, and the unit as written there."""

    field: Field
    unit: str | None = None
    loose: bool = False


def key(text: str) -> str:
    """A header without its case, accents, spacing, punctuation and linking words.

    >>> key("τm0") == key("Tau_M0"), key("Altura del muro") == key("altura muro")
    (True, True)
    """
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_SIGNS)
    words = re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c) and c != "ʼ"))
    return "".join(w for at, w in enumerate(words) if not (0 < at < len(words) - 1 and w in _LINKING_WORDS))


def _literal(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


class Vocabulary:
    """The fields of one kind of table, and the user's own mapping from header to field."""

    def __init__(self, fields: Sequence[Field], mapping: Mapping[str, str] | None = None) -> None:
        self.fields = {field.name: field for field in fields}
        self.mapping = {_literal(str(header)): self._target(target) for header, target in (mapping or {}).items()}
        self._aliases: dict[str, list[Claim]] = {}
        for loose in (False, True):
            for field in sorted(fields, key=lambda field: not field.any_unit):
                for alias in field.loose_aliases if loose else (field.name, *field.aliases):
                    self._aliases.setdefault(key(alias), []).append(Claim(field, loose=loose))

    def _target(self, target: str) -> Claim | None:
        name, unit = target.strip(), None
        if name not in self.fields and (match := _BRACKETS.fullmatch(name)):
            name, unit = match["name"], match["inside"]
        if name == IGNORE:
            return None
        if name not in self.fields:
            raise InputError(
                f"The column mapping names {quoted(name)}, which is no column of this table. Map your header "
                f"to one of {listing([*self.fields, IGNORE], last='or')}."
            )
        return Claim(self.fields[name], unit)

    def mapped_as(self, header: str) -> str | None:
        """The mapping's entry for a header, with or without its unit. Case counts only between H and h."""
        match = _BRACKETS.fullmatch(header)
        forms = [_literal(header), _literal(match["name"])] if match else [_literal(header)]
        exact = [entry for entry in self.mapping if entry in forms]
        folded = [entry for entry in self.mapping if len(entry) > 1 and entry.casefold() in map(str.casefold, forms)]
        return next(iter(exact + folded), None)

    def claims(self, header: Any) -> list[Claim]:
        """Every field that a header could stand for, the likeliest first."""
        if not isinstance(header, str) or len(header) > 200:
            return []
        header = header.strip().lstrip("#").strip()
        if (entry := self.mapped_as(header)) is None:
            return self._recognise(header)
        if (claim := self.mapping[entry]) is None:
            return []
        match = _BRACKETS.fullmatch(header) or _LAST_WORD.fullmatch(header)
        written = match and match["inside"]
        if claim.unit is None and written and (header[-1] in ")]" or claim.field.accepts(written)):
            claim = replace(claim, unit=None if states_no_unit(written) else written)
        elif claim.unit is None and not find_unit(header) and (inner := unit_in_title(header)):
            claim = replace(claim, unit=inner.symbol)
        return [claim]

    def _recognise(self, header: str) -> list[Claim]:
        if match := _BRACKETS.fullmatch(header):
            claims, inside = self._recognise(match["name"]), match["inside"]
            synonyms = [claim.field for claim in self._named(inside)]
            return [
                claim
                if states_no_unit(inside) or (claim.field in synonyms and not claim.field.accepts(inside))
                else replace(claim, unit=inside)
                for claim in claims
            ]
        if "%" not in header and (claims := self._named(header)):
            return claims
        if (match := _LAST_WORD.fullmatch(header)) and find_unit(unit := match["inside"] or match["sign"]):
            return [
                replace(c, unit=unit)
                for c in self._recognise(match["name"])
                if c.field.unit is not None and c.field.accepts(unit)
            ]
        return [replace(claim, unit="%") for claim in self._named(header)]

    def _named(self, text: str) -> list[Claim]:
        """Match an alias, or two aliases of one field side by side, as in "Altura, H"."""
        if key(text) in self._aliases:
            return self._aliases[key(text)]
        words = text.split()
        for cut in range(1, len(words)):
            first, second = (self._aliases.get(key(" ".join(part)), []) for part in (words[:cut], words[cut:]))
            if shared := [Claim(a.field) for a in first for b in second if a.field == b.field]:
                return shared[:1]
        return []

    def score_row(self, row: Row) -> int:
        return len({claims[0].field.name for cell in row if (claims := self.claims(cell))})

    def score(self, rows: list[Row]) -> int:
        """How many fields the best of the first rows names."""
        return max(map(self.score_row, rows[:HEADER_SEARCH_ROWS]), default=0)

    def suggest(self, header: str, taken: Sequence[str]) -> str | None:
        """The field, among those not yet found, that an unknown header most resembles."""
        match = _BRACKETS.fullmatch(header)
        free = {
            alias: c[0].field.name
            for alias, c in self._aliases.items()
            if c[0].field.name not in taken and len(alias) > 1
        }
        close = difflib.get_close_matches(key(match["name"] if match else header), free, n=1, cutoff=0.72)
        return free[close[0]] if close else None
