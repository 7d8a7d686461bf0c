"""What a column's header means, whatever its case, accents and punctuation."""

import copy
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Row
from cmw_ml.tables.units import Unit, find_unit, states_no_unit, unit_in_title, units_like

_SIGNS = str.maketrans({"τ": "tau", "σ": "sigma", "ρ": "rho", "δ": "delta", "α": "alpha", "φ": "phi", "/": " over "})


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


LINKING_WORDS = word_set("a al ao da das de del do dos el la las los of the")


def all_words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_SIGNS)
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c) and c != "ʼ"))


def words(text: str) -> list[str]:
    """
    >>> words("Relación de áreas")
    ['relacion', 'areas']
    """
    found = all_words(text)
    return [word for at, word in enumerate(found) if not (0 < at < len(found) - 1 and word in LINKING_WORDS)]


def loose_words(text: str) -> list[str]:
    """The words of a header that a program wrote, which may run them together.

    >>> loose_words("CH01_ActuatorForce2")
    ['ch', '01', 'actuator', 'force', '2']
    """
    return all_words(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", text))


def same_word(typed: str, meant: str) -> bool:
    """One slip in a long word. A short word is a symbol, and "weight" is no slip for "height"."""
    if typed == meant:
        return True
    if len(typed) < 4 or len(meant) < 5 or typed[0] != meant[0] or not (typed + meant).isalpha():
        return False
    if meant in (f"{typed}s", f"{typed[:-1]}s") and not typed.endswith("s"):
        return False  # "Columns" counts them, and "column" does not.
    if meant.startswith(typed):
        return True
    if meant.startswith(("sigma", "alpha", "delta")) and typed[:5] == meant[:5]:
        return False  # The same symbol with another subscript.
    return differ_by_one_slip(typed, meant)


def differ_by_one_slip(first: str, second: str) -> bool:
    """Return whether one letter was added, lost or changed, or two neighbours were swapped.

    >>> differ_by_one_slip("alcocer", "alcoser"), differ_by_one_slip("meli", "meil"), differ_by_one_slip("ab", "cd")
    (True, True, False)
    """
    same = [a == b for a, b in zip(first, second, strict=False)]
    shared = same.index(False) if False in same else len(same)
    a = first[shared:]
    b = second[shared:]
    is_swap = a[:2] == b[1::-1] and a[2:] == b[2:]
    return a[1:] == b or a == b[1:] or a[1:] == b[1:] or is_swap


IGNORE = "ignore"
_SHORTEST_CUT = 4
_BRACKETS = re.compile(r"(?P<name>.*\S)\s*[(\[](?P<inside>[^()\[\]]*)[)\]]\s*", re.DOTALL)
_LAST_WORD = re.compile(r"(?P<name>.*?[^\s_,])(?:[\s_,]+(?:in |en |em )?(?P<inside>[^\s_,]+)|(?P<sign>%))", re.DOTALL)
_OTHER_UNIT_STYLES = (
    re.compile(r"(?P<name>.*\S)\s*[{<](?P<inside>[^{}<>]+)[}>](?P<rest>)"),
    re.compile(r"(?P<name>[^/]*[^/\s])\s*/\s*(?P<inside>\S+)(?P<rest>)"),
    re.compile(r"(?P<name>[^(\[]*)[(\[](?P<inside>[^()\[\]]+)[)\]](?P<rest>[^()\[\]]+)"),
)
_OTHER_UNITS = re.compile(r"s|se[cg]|ms|min|hz|m?v|g|°c?|deg|[µμu][eε]|j", re.IGNORECASE)
_WALL_NAME = re.compile(r"(?<![^\W_])(?:M[A-Z]?|W|SP)-?\d{1,2}(?![^\W_])")  # V1 and D1 are sensors.
_BEFORE_A_NAME = word_set("wall muro parede specimen especimen probeta provete test ensayo ensaio")


@dataclass(frozen=True)
class Field:
    """A column that a reader looks for.

    `unit` is None for text and "" for a ratio. A field with `any_unit` keeps whatever unit it comes in.
    `loose_aliases` could mean other things too, so they count only where no other column claims the
    field and, for a number, beside a unit of the right kind. `qualifiers` are words that a logger puts beside
    an alias without changing its meaning, as in "Actuator force 2"; `contrary` words do change it. A field
    that is not `telling` is no sign of a header row. With `errors_are_blank`, a spreadsheet's #DIV/0! is a blank.

    An `exact` field is found only by its name, letter for letter. With `unit_decides`, a header with a unit of
    another kind means something else, and is no fault. A `repeatable` field may have several columns.
    """

    name: str
    unit: str | None
    aliases: tuple[str, ...] = ()
    loose_aliases: tuple[str, ...] = ()
    any_unit: bool = False
    qualifiers: frozenset[str] = frozenset()
    contrary: frozenset[str] = frozenset()
    telling: bool = True
    errors_are_blank: bool = False
    exact: bool = False
    unit_decides: bool = False
    repeatable: bool = False

    def unit_named(self, text: str) -> Unit | None:
        return find_unit(text, like=self.unit)

    def accepts(self, unit: str) -> bool:
        return self.unit is None or self.any_unit or self.unit_named(unit) in units_like(self.unit)

    def may_be_in(self, unit: str) -> bool:
        """Whether what stands in a unit's place leaves this field possible. Unknown words do."""
        if not unit:
            return True
        if states_no_unit(unit):
            return not self.unit
        if find_unit(unit) or _OTHER_UNITS.fullmatch(unit.strip("[]() ")):
            return self.unit is not None and self.accepts(unit)
        return True


@dataclass(frozen=True)
class Claim:
    """One reading of a header: the field, and the unit as written there."""

    field: Field
    unit: str | None = None
    loose: bool = False
    qualified: bool = False
    mapped: bool = False
    #: Whether the user gave the unit, which then prevails over a number format.
    unit_given: bool = False

    @property
    def is_ruled_out(self) -> bool:
        """Whether the header's unit shows that the column is something else, as "dc [%]" is no depth."""
        if self.mapped or not self.field.unit_decides or not self.unit:
            return False
        return not self.field.may_be_in(self.unit)


@lru_cache(maxsize=8192)
def key(text: str) -> str:
    """A header without its case, accents, spacing, punctuation and linking words.

    >>> key("τm0") == key("Tau_M0"), key("Altura del muro") == key("altura muro")
    (True, True)
    """
    return "".join(words(text))


def split_unit(header: str) -> tuple[str, str]:
    """
    >>> split_unit("Peso (t)"), split_unit("Peso en kN"), split_unit("Peso total")
    (('Peso', 't'), ('Peso', 'kN'), ('Peso total', ''))
    """
    if match := _BRACKETS.fullmatch(header):
        return match["name"], match["inside"]
    if (match := _LAST_WORD.fullmatch(header)) and find_unit(unit := match["inside"] or match["sign"]):
        return (header, "") if unit.isdecimal() or unit.casefold() == "ratio" else (match["name"], unit)
    return header, ""


def split_own_unit(header: str) -> tuple[str, str]:
    """Return the name and the unit of a column that we do not know. There, a last lone letter is a subscript.

    >>> split_own_unit("rho_t"), split_own_unit("Joint steel"), split_own_unit("gap_mm"), split_own_unit("gap (m)")
    (('rho_t', ''), ('Joint steel', ''), ('gap', 'mm'), ('gap', 'm'))
    """
    name, unit = split_unit(header)
    is_subscript = header[-1:].isalpha() and (len(unit) == 1 or unit == "in")
    return (header, "") if is_subscript else (name, unit)


def choose_claim(claims: list[Claim], unit_below: str) -> Claim | None:
    """The reading of a header that its unit bears out, or else its plain meaning."""
    if not states_no_unit(unit_below):
        claims = [replace(claim, unit=claim.unit or unit_below) for claim in claims]
    fitting = [c for c in claims if c.field.unit is None or (c.unit and c.field.accepts(c.unit))]
    # A channel in volts is not yet a force, whatever its name.
    plain = [claim for claim in claims if not claim.loose and not (claim.qualified and claim.unit)]
    plain = [claim for claim in plain if not claim.is_ruled_out]
    return next(iter(fitting or plain), None)


def _literal(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


def spellings(header: str) -> list[str]:
    """Return a header as it is written, and then without its unit.

    >>> spellings("d+  [mm]")
    ['d+ [mm]', 'd+']
    """
    match = _BRACKETS.fullmatch(header)
    return [_literal(header), _literal(match["name"])] if match else [_literal(header)]


def is_named(header: str, name: str) -> bool:
    """Return whether a header is this name, letter for letter. A unit may follow either of them."""
    bare_name, unit = split_own_unit(name)
    names = {_literal(name), _literal(bare_name)} if find_unit(unit) else {_literal(name)}
    return not names.isdisjoint(spellings(header))


class Vocabulary:
    """The fields of one kind of table, and the user's own mapping from header to field."""

    def __init__(self, fields: Sequence[Field], mapping: Mapping[str, str] | None = None) -> None:
        self.fields = {field.name: field for field in fields}
        self.mapping = {_literal(str(header)): self._target(target) for header, target in (mapping or {}).items()}
        self.positions: dict[int, Claim | None] = {}
        self._exact = [field for field in fields if field.exact]
        self._aliases: dict[str, list[Claim]] = {}
        others = [field for field in fields if not field.exact]
        for loose in (False, True):
            for field in sorted(others, key=lambda field: not field.any_unit):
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
                tr(
                    "The column mapping names {name}, which is no column of this table. Map your header to one of "
                    "{choices}.",
                    name=quoted(name),
                    choices=listing([*self.fields, IGNORE], last="or"),
                )
            )
        return Claim(self.fields[name], unit, mapped=True, unit_given=unit is not None)

    def by_position(self) -> "Vocabulary":
        """The same, with each number in the mapping taken for a column's place. `positions` count from 0."""
        placed = copy.copy(self)
        placed.mapping = {entry: claim for entry, claim in self.mapping.items() if not entry.isdecimal()}
        placed.positions = {int(entry) - 1: claim for entry, claim in self.mapping.items() if entry.isdecimal()}
        return placed

    def has_numbered_headers(self, row: Row) -> bool:
        """Whether every number in the mapping is a header in this row."""
        found = {self.mapped_as(str(cell)) for cell in row}
        return all(entry in found for entry in self.mapping if entry.isdecimal())

    @property
    def numeric_positions(self) -> list[int]:
        return [at for at, claim in self.positions.items() if at >= 0 and claim and claim.field.unit is not None]

    def numeric_columns(self, header: Row) -> list[int]:
        return [at for at, cell in enumerate(header) if any(c.field.unit is not None for c in self.claims_at(at, cell))]

    def claims_at(self, position: int, header: Any) -> list[Claim]:
        if position not in self.positions:
            return self.claims(header)
        if (claim := self.positions[position]) is None:
            return []
        header = header.strip() if isinstance(header, str) else ""
        return [self._with_unit(claim, header)]

    def plainest(self, claims: dict[int, Claim]) -> dict[int, Claim]:
        """Return, of the columns that claim one field, those that name it most plainly. Both are by position."""
        claims = {at: claim for at, claim in claims.items() if at in self.positions} or claims
        claims = {at: claim for at, claim in claims.items() if claim.mapped} or claims
        # Vm in tonnes beside v'm in kgf/cm² is another quantity.
        fitting = {at: claim for at, claim in claims.items() if claim.unit is None or claim.field.accepts(claim.unit)}
        claims = fitting or claims
        return {at: claim for at, claim in claims.items() if not (claim.loose or claim.qualified)} or claims

    def mapped_as(self, header: str) -> str | None:
        """The mapping's entry for a header, with or without its unit. Case counts only between H and h."""
        forms = spellings(header)
        exact = [entry for entry in self.mapping if entry in forms]
        folded = [entry for entry in self.mapping if len(entry) > 1 and entry.casefold() in map(str.casefold, forms)]
        return next(iter(exact + folded), None)

    def claims(self, header: Any) -> list[Claim]:
        """Every field that a header could stand for, the likeliest first."""
        if not isinstance(header, str) or len(header) > 200:
            return []
        header = header.strip().lstrip("#").strip()
        if (entry := self.mapped_as(header)) is None:
            return self._named_exactly(header) or self._recognise(header)
        if (claim := self.mapping[entry]) is None:
            return []
        return [self._with_unit(claim, header)]

    def _named_exactly(self, header: str) -> list[Claim]:
        named = [field for field in self._exact if is_named(header, field.name)]
        named.sort(key=lambda field: _literal(field.name) != _literal(header))
        return [self._with_unit(Claim(field), header) for field in named[:1]]

    def _with_unit(self, claim: Claim, header: str) -> Claim:
        """A mapped column keeps the unit in its header, unless the mapping gives one."""
        match = _BRACKETS.fullmatch(header) or _LAST_WORD.fullmatch(header)
        written = match and match["inside"]
        if written and written.isdecimal() and header[-1] not in ")]":
            written = None
        if (claim.field.any_unit or claim.field.exact) and match and not split_own_unit(header)[1]:
            written = None
        if claim.unit is None and written and (header[-1] in ")]" or claim.field.accepts(written)):
            claim = replace(claim, unit=None if states_no_unit(written) else written)
        elif claim.unit is None and not find_unit(header) and (inner := unit_in_title(header)):
            claim = replace(claim, unit=inner.symbol)
        elif claim.unit is None and (restyled := _restyled(header)) and claim.field.accepts(restyled[1]):
            claim = replace(claim, unit=restyled[1])
        return claim

    def _recognise(self, header: str) -> list[Claim]:
        if not any(map(str.isalpha, header)):
            return []
        if match := _BRACKETS.fullmatch(header):
            claims, inside = self._recognise(match["name"]), match["inside"]
            aside = set(loose_words(inside))
            claims = [claim for claim in claims if claim.field.contrary.isdisjoint(aside)]
            synonyms = [claim.field for claim in self._named(inside)]
            synonyms += [claim.field for claim in claims if aside and aside <= claim.field.qualifiers]
            return [
                claim
                if states_no_unit(inside.strip("+")) or (claim.field in synonyms and not claim.field.accepts(inside))
                else replace(claim, unit=inside)
                for claim in claims
            ]
        if "%" not in header and (claims := self._named(header)):
            return claims
        readings = [_restyled(header)]
        if (match := _LAST_WORD.fullmatch(header)) and self._is_unit(unit := match["inside"] or match["sign"]):
            readings.insert(0, (match["name"], unit))
        for name, unit in filter(None, readings):
            if claims := [c for c in self._recognise(name) if c.field.unit is not None and c.field.accepts(unit)]:
                return [replace(claim, unit=unit) for claim in claims]
        if "%" in header:
            return [] if len(readings) > 1 else [replace(claim, unit="%") for claim in self._named(header)]
        return self._qualified(header)

    def _is_unit(self, text: str) -> bool:
        return any(find_unit(text, like) for like in {field.unit for field in self.fields.values()})

    def _qualified(self, text: str) -> list[Claim]:
        """Match an alias among qualifiers, channel numbers and a specimen's name."""
        found, claims = loose_words(_WALL_NAME.sub(" ", text)), []
        names = {at + 1 for at, word in enumerate(found[:-1]) if word in _BEFORE_A_NAME and len(found[at + 1]) < 4}
        for field in self.fields.values():
            if not field.qualifiers or not field.contrary.isdisjoint(found):
                continue
            rest = [
                word
                for at, word in enumerate(found)
                if not (word.isdecimal() or at in names or word in LINKING_WORDS or word in _BEFORE_A_NAME)
            ]
            core = "".join(word for word in rest if word not in field.qualifiers)
            # A lone letter with a number, such as F1 or V2, is as often a specimen or a state as a channel.
            for alias in [core] if core else rest:
                if matches := [claim for claim in self._aliases.get(alias, []) if claim.field == field]:
                    claims.append(replace(matches[0], qualified=True, loose=matches[0].loose or len(alias) == 1))
                    break
            else:  # A word that was cut short, as in "desplaza", needs its unit as a proof.
                whole = (key(alias) for alias in (field.name, *field.aliases) if " " not in alias)
                if len(core) >= _SHORTEST_CUT and any(alias.startswith(core) for alias in whole):
                    claims.append(Claim(field, qualified=True, loose=True))
        return claims

    def _named(self, text: str) -> list[Claim]:
        """Match an alias, or two aliases of one field side by side, as in "Altura, H"."""
        if key(text) in self._aliases:
            return self._aliases[key(text)]
        left, equals, right = text.partition("=")
        if equals and not re.match(r"\s*[-+]?[\d.]", right):
            # "t=e" gives two names, and "σ=P/A" a name and its definition.
            first, second = self._named(left), self._named(right)
            shared = [Claim(a.field, qualified=True) for a in first for b in second if a.field == b.field]
            return shared[:1] if second else first if re.search(r"[/*·×+]", right) else []
        parts = re.split(r"\s+(?:(?:or|ou|[oó])\s+)?", text.strip())
        for cut in range(1, len(parts)):
            first, second = (self._aliases.get(key(" ".join(part)), []) for part in (parts[:cut], parts[cut:]))
            if shared := [Claim(a.field) for a in first for b in second if a.field == b.field]:
                return shared[:1]
        return []

    def score_row(self, row: Row) -> int:
        return len({claims[0].field.name for cell in row if (claims := self.claims(cell)) and claims[0].field.telling})

    def score(self, rows: list[Row]) -> int:
        """How many fields the best of the first rows names."""
        return max(map(self.score_row, rows[:HEADER_SEARCH_ROWS]), default=0)

    def suggest(self, header: str, taken: Sequence[str], unit: str = "") -> str | None:
        """The field, among those not yet found, of which a header is a slip of the pen or an abbreviation."""
        name, written = split_unit(header)
        typed = words(name)
        for field in self.fields.values():
            if field.name in taken or field.exact or not field.may_be_in(written or unit):
                continue
            for alias in map(words, (field.name, *field.aliases)):
                if alias != typed and len(alias) == len(typed) and all(map(same_word, typed, alias)):
                    return field.name
        return None


def _restyled(header: str) -> tuple[str, str] | None:
    """The name and the unit of "Force/kN", "Force {kN}" or "Force (kN) 2"."""
    for style in _OTHER_UNIT_STYLES:
        match = style.fullmatch(header)
        # After a stroke, a lone letter is a divisor: H/t is no height in tonnes.
        if not (match and (unit := find_unit(match["inside"])) and unit.symbol):
            continue
        if "/" not in style.pattern or len(match["inside"]) > 1 or len(match["name"]) > 3:
            return f"{match['name']} {match['rest']}".strip(), match["inside"]
    return None
