"""Which columns of a wall table are read. A header may mean something else where its column has no use."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from cmw_ml.errors import InputError
from cmw_ml.formulas.derived import STAMPS
from cmw_ml.formulas.section import RECIPES
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import quoted
from cmw_ml.quantities import DEMANDS, QUANTITIES
from cmw_ml.systems import SYSTEMS, UNREINFORCED
from cmw_ml.tables.headers import Field, Vocabulary, is_named
from cmw_ml.tables.raw import RawTable
from cmw_ml.targets import STRENGTH
from cmw_ml.walls.categories import declared_categorical, holds_categories
from cmw_ml.walls.labels import system_named
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.vocabulary import input_names, mapped_name, own_field, wall_fields

_ALWAYS_USED = ("specimen", "origin", "system", "system_source", "material", STAMPS)


def columns_in_use(options: WallOptions, wanted: Sequence[str]) -> set[str] | None:
    """Return the columns that the caller uses, with all that they are worked out from. None means every column."""
    if options.used is None:
        return None
    further = [field.name for field in options.fields]
    names = _with_parts({*_ALWAYS_USED, *options.used, *wanted, *options.extra_inputs, *further})
    if "tau_m0" in names:
        names.add("tau_m0_source")
    if "tau_m0" in names and options.estimate_tau_m0:
        names.add("f_m")
    return names


def _with_parts(names: Collection[str]) -> set[str]:
    return {*names, *(part for name in names if name in RECIPES for part in RECIPES[name][1])}


def every_field(options: WallOptions) -> list[Field]:
    """Return every field that a table read with these options could have."""
    categorical = [*options.words, *declared_categorical(options.columns)]
    for name in categorical:
        if name in QUANTITIES:
            raise InputError(
                tr("{name} is a number, and cannot be read as categories. Give that input another name.", name=name)
            )
    own = list(dict.fromkeys([*options.extra_inputs, *input_names(options.inputs)]))
    if not options.target.is_strength:  # The strength may then be an input.
        own = [name for name in own if name not in STRENGTH.results]
    usual = [*wall_fields(own, words=categorical), Field(STAMPS, None)]
    further = {field.name for field in options.fields}
    return [*options.fields, *(field for field in usual if field.name not in further)]


def systems_in(raw: RawTable, options: WallOptions) -> set[str]:
    """Return the systems of a table's walls. A word that names none is refused later, by its row."""
    position = raw.position_of("system")
    written = [] if position is None else set(raw.texts(position))
    found = {system_named(text, options.default_system) for text in written}
    return found & SYSTEMS.keys() or {options.default_system}


def lacking_quantities(systems: Collection[str]) -> set[str]:
    """Return the quantities that none of these systems has."""
    return {name for name in QUANTITIES if not any(SYSTEMS[system].has(name) for system in systems)}


def resolve_inputs(raw: RawTable, options: WallOptions, defined: Collection[str] = ()) -> list[str]:
    """Return the inputs by the names that the study will use, and say which of them became one of our quantities."""
    typed = _rejoined(options.inputs, raw.headers)
    names = input_names(typed, lacking_quantities(systems_in(raw, options)))
    names = [given if given in defined else name for given, name in zip(typed, names, strict=True)]
    for given, name in zip(typed, names, strict=True):
        if given != name:
            meaning = tr(QUANTITIES[name].meaning)
            text = tr(
                "The input {given} is taken as {name} ({meaning}).", given=quoted(given), name=name, meaning=meaning
            )
            raw.table.log.remarks.append(text)
    return list(dict.fromkeys(names))


def _rejoined(names: Sequence[str], headers: Sequence[str]) -> list[str]:
    """Undo the cut that a list with commas makes in a header that has one.

    >>> _rejoined(["σ0", "tot", "H/L"], ["σ0,tot [MPa]", "H/L"])
    ['σ0,tot', 'H/L']
    """
    joined: list[str] = []
    for name in names:
        wholes = [f"{joined[-1]}{comma}{name}" for comma in (",", ", ")] if joined else []
        whole = next((each for each in wholes if any(is_named(header, each) for header in headers)), None)
        if whole:
            joined[-1] = whole
        else:
            joined.append(name)
    return joined


def choose_fields(raw: RawTable, options: WallOptions, wanted: Sequence[str]) -> list[Field]:
    """Return the fields that this table is read with. `wanted` are the columns that the caller needs."""
    asked = {*wanted, *options.extra_inputs, *map(mapped_name, options.columns.values())}
    systems = systems_in(raw, options)
    lacking = lacking_quantities(systems)
    lacking -= _with_parts(lacking & asked)

    left_out = set()
    if UNREINFORCED not in systems:
        left_out.add("material")  # Only there does it name the walls, as stone walls.
    if not _reads_demands(raw, options, asked):
        left_out |= set(DEMANDS)
    left_out -= asked

    given = {field.name for field in options.fields}
    fields = []
    for field in every_field(replace(options, inputs=())):
        is_own = field.name in options.extra_inputs and field.name not in QUANTITIES
        if field.name in lacking:
            field = replace(field, exact=True)  # "fc" of a stone wall is no concrete's strength.
        if is_own and any(is_named(header, field.name) for header in raw.headers):
            field = replace(field, exact=True)
        if field.name not in left_out:
            fields.append(field)

    raw.use(Vocabulary(fields, options.columns))
    unsettled = set(options.extra_inputs) - QUANTITIES.keys() - given
    return [_as_typed(raw, field, options) if field.name in unsettled else field for field in fields]


def _reads_demands(raw: RawTable, options: WallOptions, asked: Collection[str]) -> bool:
    """Read Ve as a demand only if the table also has Me. Alone, Ve is often a test's strength."""
    in_use = columns_in_use(options, list(asked))
    table_has_both = all(name in asked or raw.position_of(name) is not None for name in DEMANDS)
    caller_uses_both = in_use is None or set(DEMANDS) <= in_use
    return table_has_both and caller_uses_both


def _as_typed(raw: RawTable, field: Field, options: WallOptions) -> Field:
    """Return the field of a column of the user's own, as categories or in the unit in which it was typed."""
    position = raw.position_of(field.name)
    if position is None or field.unit is None:
        return field
    if options.find_words and holds_categories(raw, position, options.missing):
        return replace(field, unit=None)
    unit = raw.typed_unit(position, raw.claims()[position])
    return replace(own_field(field.name, unit), exact=field.exact)
