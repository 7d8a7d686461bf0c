"""What a column's header means, whatever its case, accents and punctuation."""

import copy
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.tables.grid import HEADER_SEARCH_ROWS, Row
from cmw_ml.tables.units import Unit, find_unit, states_no_unit, unit_in_title, units_like

_SIGNS = str.maketrans({"τ": "tau", "σ": "sigma", "ρ": "rho", "δ": "delta", "α": "alpha", "φ": "phi", "/": " over "})


def word_set(text: str) -> frozenset[str]:
    """Return the set of the words in a text, split at spaces."""
    return frozenset(text.split())


LINKING_WORDS = word_set("a al ao da das de del do dos el la las los of the")


def all_words(text: str) -> list[str]:
    """Return every word of a text in lower case, without accents, and with Greek letters spelled out."""
    decomposed = unicodedata.normalize("NFKD", text)
    letters = decomposed.casefold().translate(_SIGNS)
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter) and letter != "ʼ")
    return re.findall(r"[^\W_]+", unaccented)


def words(text: str) -> list[str]:
    """Return the words of a text as `all_words` does, without the linking words between the first and the last.

    >>> words("Relación de áreas")
    ['relacion', 'areas']
    """
    found = all_words(text)
    ends = (0, len(found) - 1)
    return [word for at, word in enumerate(found) if at in ends or word not in LINKING_WORDS]


def loose_words(text: str) -> list[str]:
    """Return the words of a header that a program wrote, which may run them together.

    >>> loose_words("CH01_ActuatorForce2")
    ['ch', '01', 'actuator', 'force', '2']
    """
    return all_words(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", text))


def same_word(typed: str, meant: str) -> bool:
    """Return whether `typed` is the word `meant`, an abbreviation of it, or has one typing error.

    Only long words may differ: a short word is a symbol. The first letter must match: "weight" is not "height".
    """
    if typed == meant:
        return True
    are_long_words = len(typed) >= 4 and len(meant) >= 5 and (typed + meant).isalpha()
    if not are_long_words or typed[0] != meant[0]:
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
        """Return the unit that a text spells in a column of this field, or None."""
        return find_unit(text, like=self.unit)

    def accepts(self, unit: str) -> bool:
        """Return whether the field can be read in this unit. Text and `any_unit` fields accept all."""
        return self.unit is None or self.any_unit or self.unit_named(unit) in units_like(self.unit)

    def may_be_in(self, unit: str) -> bool:
        """Return whether the text in a unit's place leaves this field possible. An unknown word does."""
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
        """Return whether the header's unit shows that the column is something else: "dc [%]" is no depth."""
        if self.mapped or not self.field.unit_decides or not self.unit:
            return False
        return not self.field.may_be_in(self.unit)


@lru_cache(maxsize=8192)
def key(text: str) -> str:
    """Return a header without its case, accents, spacing, punctuation and linking words.

    >>> key("τm0") == key("Tau_M0"), key("Altura del muro") == key("altura muro")
    (True, True)
    """
    return "".join(words(text))


def split_unit(header: str) -> tuple[str, str]:
    """Return the name and the unit in a header. The unit is "" if there is none.

    >>> split_unit("Peso (t)"), split_unit("Peso en kN"), split_unit("Peso total")
    (('Peso', 't'), ('Peso', 'kN'), ('Peso total', ''))
    """
    if match := _BRACKETS.fullmatch(header):
        return match["name"], match["inside"]
    if match := _LAST_WORD.fullmatch(header):
        last_word = match["inside"] or match["sign"]
        is_part_of_name = last_word.isdecimal() or last_word.casefold() == "ratio"
        if find_unit(last_word) and not is_part_of_name:
            return match["name"], last_word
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
    """Return the first claim that the column's unit confirms, or else the header's plain meaning, or None."""
    if not states_no_unit(unit_below):
        claims = [replace(claim, unit=claim.unit or unit_below) for claim in claims]
    for claim in claims:
        is_text = claim.field.unit is None
        if is_text or (claim.unit and claim.field.accepts(claim.unit)):
            return claim
    for claim in claims:
        # A channel in volts is not yet a force, whatever its name.
        is_channel_in_other_unit = claim.qualified and claim.unit
        if not (claim.loose or is_channel_in_other_unit or claim.is_ruled_out):
            return claim
    return None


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
        # Each alias lists its claims with the likeliest first: loose ones last, and `any_unit` fields before others.
        self._aliases: dict[str, list[Claim]] = {}
        others = [field for field in fields if not field.exact]
        others.sort(key=lambda field: not field.any_unit)
        for field in others:
            for alias in (field.name, *field.aliases):
                self._aliases.setdefault(key(alias), []).append(Claim(field))
        for field in others:
            for alias in field.loose_aliases:
                self._aliases.setdefault(key(alias), []).append(Claim(field, loose=True))

    def _target(self, target: str) -> Claim | None:
        """Return the claim for a mapping's `name` or `name [unit]`, or None for `ignore`."""
        name = target.strip()
        unit = None
        match = _BRACKETS.fullmatch(name)
        if match and name not in self.fields:
            name = match["name"]
            unit = match["inside"]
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
        """Return a copy that takes each number in the mapping for a position. `positions` count from 0."""
        placed = copy.copy(self)
        placed.mapping = {entry: claim for entry, claim in self.mapping.items() if not entry.isdecimal()}
        placed.positions = {int(entry) - 1: claim for entry, claim in self.mapping.items() if entry.isdecimal()}
        return placed

    def has_numbered_headers(self, row: Row) -> bool:
        """Return whether every number in the mapping is a header in this row."""
        found = {self.mapped_as(str(cell)) for cell in row}
        return all(entry in found for entry in self.mapping if entry.isdecimal())

    @property
    def numeric_positions(self) -> list[int]:
        """Return the columns, from 0, that the mapping assigns to numeric fields by position."""
        return [at for at, claim in self.positions.items() if at >= 0 and claim and claim.field.unit is not None]

    def numeric_columns(self, header: Row) -> list[int]:
        """Return the columns, from 0, whose header could stand for a numeric field."""
        columns = []
        for at, cell in enumerate(header):
            if any(claim.field.unit is not None for claim in self.claims_at(at, cell)):
                columns.append(at)
        return columns

    def claims_at(self, position: int, header: Any) -> list[Claim]:
        """Return the claims of a column: by its position if that is mapped, and else by its header."""
        if position not in self.positions:
            return self.claims(header)
        claim = self.positions[position]
        if claim is None:
            return []
        header = header.strip() if isinstance(header, str) else ""
        return [self._with_unit(claim, header)]

    def plainest(self, claims: dict[int, Claim]) -> dict[int, Claim]:
        """Return, of the columns that claim one field, those that name it most plainly. Both are by position."""
        # Each step narrows the choice, unless it would leave nothing.
        positioned = {at: claim for at, claim in claims.items() if at in self.positions}
        claims = positioned or claims
        mapped = {at: claim for at, claim in claims.items() if claim.mapped}
        claims = mapped or claims
        # Vm in tonnes beside v'm in kgf/cm² is another quantity.
        fitting = {at: claim for at, claim in claims.items() if claim.unit is None or claim.field.accepts(claim.unit)}
        claims = fitting or claims
        plain = {at: claim for at, claim in claims.items() if not (claim.loose or claim.qualified)}
        return plain or claims

    def mapped_as(self, header: str) -> str | None:
        """Return the mapping's entry for a header, with or without its unit, or None.

        Case is ignored, except in an entry of one letter: H is not h.
        """
        forms = spellings(header)
        for entry in self.mapping:
            if entry in forms:
                return entry
        for entry in self.mapping:
            if len(entry) > 1 and entry.casefold() in map(str.casefold, forms):
                return entry
        return None

    def claims(self, header: Any) -> list[Claim]:
        """Return a claim for every field that a header could stand for, the likeliest first."""
        if not isinstance(header, str) or len(header) > 200:
            return []
        header = header.strip().lstrip("#").strip()
        entry = self.mapped_as(header)
        if entry is None:
            return self._named_exactly(header) or self._recognise(header)
        claim = self.mapping[entry]
        if claim is None:
            return []
        return [self._with_unit(claim, header)]

    def _named_exactly(self, header: str) -> list[Claim]:
        """Return the claim of the `exact` field that the header names, if there is one."""
        named = [field for field in self._exact if is_named(header, field.name)]
        named.sort(key=lambda field: _literal(field.name) != _literal(header))
        return [self._with_unit(Claim(field), header) for field in named[:1]]

    def _with_unit(self, claim: Claim, header: str) -> Claim:
        """Return the claim of a mapped or exact column with the unit in its header, unless the mapping gives one."""
        if claim.unit is not None:
            return claim
        field = claim.field
        written = _unit_at_end(header, field)
        if written and (header.endswith((")", "]")) or field.accepts(written)):
            return claim if states_no_unit(written) else replace(claim, unit=written)
        inner_unit = unit_in_title(header)
        if inner_unit and not find_unit(header):
            return replace(claim, unit=inner_unit.symbol)
        restyled = _restyled(header)
        if restyled and field.accepts(restyled[1]):
            return replace(claim, unit=restyled[1])
        return claim

    def _recognise(self, header: str) -> list[Claim]:
        """Return the claims that the fields' aliases have on a header, each with the unit that it states."""
        if not any(map(str.isalpha, header)):
            return []
        if match := _BRACKETS.fullmatch(header):
            return self._recognise_with_brackets(match["name"], match["inside"])
        if "%" not in header:
            claims = self._named(header)
            if claims:
                return claims
        readings = []
        ends_in_unit = False
        if match := _LAST_WORD.fullmatch(header):
            last_word = match["inside"] or match["sign"]
            ends_in_unit = self._is_unit(last_word)
            if ends_in_unit:
                readings.append((match["name"], last_word))
        if restyled := _restyled(header):
            readings.append(restyled)
        for name, unit in readings:
            numeric = [claim for claim in self._recognise(name) if claim.field.unit is not None]
            fitting = [claim for claim in numeric if claim.field.accepts(unit)]
            if fitting:
                return [replace(claim, unit=unit) for claim in fitting]
        if "%" not in header:
            return self._qualified(header)
        if ends_in_unit:
            return []
        return [replace(claim, unit="%") for claim in self._named(header)]

    def _recognise_with_brackets(self, name: str, inside: str) -> list[Claim]:
        """Return the claims on "name (inside)". The brackets hold a unit, a second name, or qualifiers."""
        inside_words = set(loose_words(inside))
        synonyms = [claim.field for claim in self._named(inside)]
        has_no_unit = states_no_unit(inside.strip("+"))
        claims = []
        for claim in self._recognise(name):
            field = claim.field
            if not field.contrary.isdisjoint(inside_words):
                continue
            only_qualifiers = inside_words and inside_words <= field.qualifiers
            describes_field = field in synonyms or only_qualifiers
            if has_no_unit or (describes_field and not field.accepts(inside)):
                claims.append(claim)
            else:
                claims.append(replace(claim, unit=inside))
        return claims

    def _is_unit(self, text: str) -> bool:
        return any(find_unit(text, like) for like in {field.unit for field in self.fields.values()})

    def _qualified(self, text: str) -> list[Claim]:
        """Return the claims of aliases that stand among qualifiers, channel numbers and a specimen's name."""
        found = loose_words(_WALL_NAME.sub(" ", text))
        meaningful = _meaningful_words(found)
        claims = []
        for field in self.fields.values():
            if not field.qualifiers or not field.contrary.isdisjoint(found):
                continue
            claim = self._qualified_claim(field, meaningful)
            if claim:
                claims.append(claim)
        return claims

    def _qualified_claim(self, field: Field, header_words: list[str]) -> Claim | None:
        """Return the field's claim, if the words without its qualifiers are one of its aliases."""
        core = "".join(word for word in header_words if word not in field.qualifiers)
        candidates = [core] if core else header_words
        for alias in candidates:
            for claim in self._aliases.get(alias, []):
                if claim.field == field:
                    # A lone letter with a number, such as F1 or V2, is as often a specimen or a state as a channel.
                    return replace(claim, qualified=True, loose=claim.loose or len(alias) == 1)
        # A word that was cut short, as in "desplaza", needs its unit as a proof.
        one_word_aliases = (key(alias) for alias in (field.name, *field.aliases) if " " not in alias)
        if len(core) >= _SHORTEST_CUT and any(alias.startswith(core) for alias in one_word_aliases):
            return Claim(field, qualified=True, loose=True)
        return None

    def _named(self, text: str) -> list[Claim]:
        """Return the claims of an alias, or of two aliases of one field side by side, as in "Altura, H"."""
        if key(text) in self._aliases:
            return self._aliases[key(text)]
        left, equals, right = text.partition("=")
        if equals and not re.match(r"\s*[-+]?[\d.]", right):
            # "t=e" gives two names, and "σ=P/A" a name and its definition.
            first = self._named(left)
            second = self._named(right)
            if second:
                shared = _shared_field(first, second)
                return [Claim(shared, qualified=True)] if shared else []
            is_definition = re.search(r"[/*·×+]", right)
            return first if is_definition else []
        parts = re.split(r"\s+(?:(?:or|ou|[oó])\s+)?", text.strip())
        for cut in range(1, len(parts)):
            first = self._aliases.get(key(" ".join(parts[:cut])), [])
            second = self._aliases.get(key(" ".join(parts[cut:])), [])
            shared = _shared_field(first, second)
            if shared:
                return [Claim(shared)]
        return []

    def score_row(self, row: Row) -> int:
        """Return how many different `telling` fields the cells of a row name."""
        names = set()
        for cell in row:
            claims = self.claims(cell)
            if claims and claims[0].field.telling:
                names.add(claims[0].field.name)
        return len(names)

    def score(self, rows: list[Row]) -> int:
        """Return how many fields the best of the first rows names."""
        return max(map(self.score_row, rows[:HEADER_SEARCH_ROWS]), default=0)

    def suggest(self, header: str, taken: Sequence[str], unit: str = "") -> str | None:
        """Return the field, among those not `taken`, that a header misspells or abbreviates, or None."""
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
    """Return the name and the unit of "Force/kN", "Force {kN}" or "Force (kN) 2", or None."""
    for style in _OTHER_UNIT_STYLES:
        match = style.fullmatch(header)
        if match is None:
            continue
        unit = find_unit(match["inside"])
        if unit is None or not unit.symbol:
            continue
        # After a slash, a lone letter is a divisor: H/t is no height in tonnes.
        is_divisor = "/" in style.pattern and len(match["inside"]) <= 1 and len(match["name"]) <= 3
        if not is_divisor:
            name = f"{match['name']} {match['rest']}".strip()
            return name, match["inside"]
    return None


def _unit_at_end(header: str, field: Field) -> str | None:
    """Return the header's closing brackets or last word, if that text may be the unit of this field."""
    match = _BRACKETS.fullmatch(header) or _LAST_WORD.fullmatch(header)
    if match is None or not match["inside"]:
        return None
    is_bare_number = match["inside"].isdecimal() and not header.endswith((")", "]"))
    if is_bare_number:
        return None
    is_users_own_column = field.any_unit or field.exact
    if is_users_own_column and not split_own_unit(header)[1]:
        return None
    return match["inside"]


def _meaningful_words(found: list[str]) -> list[str]:
    """Return the words without numbers, linking words and a specimen's label, such as "wall A"."""
    meaningful = []
    for previous, word in pairwise(["", *found]):
        is_specimen = word in _BEFORE_A_NAME or (previous in _BEFORE_A_NAME and len(word) < 4)
        if not (is_specimen or word.isdecimal() or word in LINKING_WORDS):
            meaningful.append(word)
    return meaningful


def _shared_field(first: list[Claim], second: list[Claim]) -> Field | None:
    """Return the first field that both lists claim, or None."""
    second_fields = [claim.field for claim in second]
    return next((claim.field for claim in first if claim.field in second_fields), None)
