"""Columns that the user defines by an expression: their names, their order, and what each depends on."""

import difflib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from cmw_ml.errors import InputError
from cmw_ml.formulas.expressions import MAX_LENGTH, Expression, Name, is_plain_name, parse, pointing_at
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import joined
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import FILLED, QUANTITIES
from cmw_ml.tables.units import find_unit
from cmw_ml.targets import is_formula_column
from cmw_ml.walls.own_formulas import formula_name
from cmw_ml.walls.vocabulary import LABELS, input_names

#: Of an expression in which every defined name is written out.
MAX_EXPANDED_LENGTH = 4 * MAX_LENGTH


@dataclass(frozen=True)
class Defined:
    """A column that is worked out from others. Its `unit` is the user's statement, and may be empty."""

    name: str
    unit: str
    expression: Expression


Definitions = dict[str, Defined]


def parse_definitions(given: Mapping[str, str]) -> Definitions:
    """Return the definitions by name, in order. Each key is a name, with its unit in brackets if it has one.

    >>> parse_definitions({"load [MPa]": "2 * sigma_0"})["load"].unit
    'MPa'
    """
    definitions: Definitions = {}
    for label, text in given.items():
        name, unit = formula_name(label)
        try:
            _check_name(name, definitions)
            expression = parse(text.strip())
            _check_references(expression, definitions)
        except InputError as error:
            raise in_definition(name, error) from None
        known_unit = find_unit(unit) if unit else None
        definitions[name] = Defined(name, known_unit.symbol if known_unit else unit, expression)
    return definitions


def in_definition(name: str, error: InputError) -> InputError:
    """Return the error, led by the name of the definition that has it."""
    return InputError(joined([tr("The definition of {column} cannot be used.", column=quoted(name)), error]))


def _check_name(name: str, earlier: Collection[str]) -> None:
    if name in earlier:
        raise InputError(tr("That name is defined twice."))
    if name in (*QUANTITIES, *LABELS, FILLED):
        raise InputError(tr("That is the name of one of our columns. Choose another."))
    if not is_plain_name(name) and not is_formula_column(name):
        raise InputError(tr("A name has only letters, digits and _, starts with a letter, and is not a function."))


def _check_references(expression: Expression, earlier: Collection[str]) -> None:
    if not expression.references:
        raise InputError(tr("It uses no column, so it is the same for every wall."))
    known = [*QUANTITIES, *earlier]
    for reference in expression.references:
        if not reference.is_header and reference.name not in known:
            raise pointing_at(expression.text, reference.start, reference.end, _unknown(reference, known))


def _unknown(reference: Name, known: list[str]) -> str:
    """Return what is wrong with a name, and the known name that it may mean."""
    text = tr(
        "{column} is not one of our quantities, and is not defined before this. Put a header of your table "
        "between backticks.",
        column=quoted(reference.name),
    )
    (by_alias,) = input_names([reference.name])
    meant = [by_alias] if by_alias in known else difflib.get_close_matches(reference.name, known, n=1)
    return joined([text, tr("Did you mean {column}?", column=quoted(meant[0]))]) if meant else text


def parts_of(names: Iterable[str], definitions: Definitions) -> list[str]:
    """Return every column that these are worked out from, directly or not. A column follows those that it uses."""
    parts: dict[str, None] = {}
    for name in names:
        if name in definitions:
            for direct in definitions[name].expression.names:
                if direct not in parts:
                    parts |= dict.fromkeys([*parts_of([direct], definitions), direct])
    return list(parts)


def own_parts(definitions: Definitions) -> list[str]:
    """Return the columns of the user's own table that the definitions use."""
    used = [name for defined in definitions.values() for name in defined.expression.names]
    return [name for name in dict.fromkeys(used) if name not in QUANTITIES and name not in definitions]


def in_terms_of(name: str, inputs: Collection[str], definitions: Definitions) -> str | None:
    """Return a defined column as an expression of these inputs alone, or None if it needs another column."""
    written_out: dict[str, str] = {}
    for each in [*parts_of([name], definitions), name]:
        if each not in definitions or (each in inputs and each != name):
            continue
        expression = definitions[each].expression
        if all(part in inputs or part in written_out for part in expression.names):
            text = expression.replaced(written_out)
            if len(text) <= MAX_EXPANDED_LENGTH:
                written_out[each] = f"({text})"
    return written_out.get(name)
