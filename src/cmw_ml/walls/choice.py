"""Which columns of a wall table are read: a header may mean something else where its column has no use."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.formulas.derived import STAMPS
from cmw_ml.formulas.section import RECIPES
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Log
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import DEMANDS, QUANTITIES, TARGET
from cmw_ml.tables.headers import Field, Vocabulary
from cmw_ml.tables.reader import read_table
from cmw_ml.tables.table import Table
from cmw_ml.walls.labels import (
    declared_words,
    holds_words,
    refuse_concrete,
    settle_labels,
    settle_words,
    unreinforced_rows,
)
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.vocabulary import UNREINFORCED_COLUMNS, mapped_name, wall_fields

_ALWAYS_USED = ("specimen", "origin", "system", "material", STAMPS)


def columns_in_use(options: WallOptions, wanted: Sequence[str]) -> set[str] | None:
    """The columns that the caller uses, with all that they are worked out from. None means every column."""
    if options.used is None:
        return None
    names = {*_ALWAYS_USED, *options.used, *wanted, *options.extra_inputs, *(field.name for field in options.fields)}
    names |= {part for name in names & RECIPES.keys() for part in RECIPES[name][1]}
    if "tau_m0" in names:
        names |= {"tau_m0_source", *(["f_m"] if options.estimate_tau_m0 else [])}
    return names


def read_chosen(source: Any, options: WallOptions, wanted: Sequence[str]) -> Table:
    """The table with its labels and its words settled. Its faults are left in its log."""
    declared = declared_words(options.columns)
    if numbers := [name for name in declared if name in QUANTITIES]:
        raise InputError(
            tr("{name} is a number, and cannot be read as words. Give that input another name.", name=numbers[0])
        )
    options = replace(options, words=[*options.words, *declared])
    table = _read_useful(source, options, wanted)
    if found := _find_words(source, options, wanted, table):
        table = _read_useful(source, replace(options, words=[*options.words, *found]), wanted)
    for name in dict.fromkeys([*options.words, *found]):
        if name in table.columns:
            settle_words(table, name, options.find_words)
    if options.masonry_only:
        refuse_concrete(table)
    return table


def _find_words(source: Any, options: WallOptions, wanted: Sequence[str], table: Table) -> list[str]:
    """The extra inputs whose cells failed as numbers because they are words."""
    own = [name for name in options.extra_inputs if name in table.columns and name not in QUANTITIES]
    if not options.find_words or not (failed := [name for name in own if table.columns[name].faulty.any()]):
        return []
    texts = _read_useful(source, replace(options, words=[*options.words, *failed]), wanted).columns
    return [name for name in failed if name in texts and holds_words(texts[name].values)]


def _read_useful(source: Any, options: WallOptions, wanted: Sequence[str]) -> Table:
    """Read the usual columns and those asked for; then again, if the headers left over have a use in this table."""
    in_use = columns_in_use(options, wanted)
    asked = {*wanted, *options.extra_inputs, *map(mapped_name, options.columns.values())}
    without = {*UNREINFORCED_COLUMNS, *DEMANDS, STAMPS} - asked
    table = _read(source, options, without, in_use)
    if not table.unknown_headers:
        return table

    vocabulary = Vocabulary(_fields(options, ()))
    named = {claim.field.name for header in table.unknown_headers for claim in vocabulary.claims(header)}
    useful = without & named & {STAMPS, *(UNREINFORCED_COLUMNS if unreinforced_rows(table).any() else ())}
    if equated := _equated(table, vocabulary):
        options = replace(options, columns={**options.columns, **equated})
    if useful or equated:
        without -= useful
        table = _read(source, options, without, in_use)
    # Ve alone is often a test's strength. With Me it is an analysis, whose faults stop only a caller that uses it.
    if (without & set(DEMANDS)) and set(DEMANDS) <= named | asked and (in_use is None or in_use >= set(DEMANDS)):
        with_demands = _read(source, options, without - set(DEMANDS), in_use)
        if in_use is not None or _demands_are_sound(with_demands, table):
            return with_demands
    return table


def _fields(options: WallOptions, without: Collection[str]) -> list[Field]:
    own = {field.name for field in options.fields}
    usual = [*wall_fields(options.extra_inputs, words=options.words), Field(STAMPS, None)]
    fields = [*options.fields, *(field for field in usual if field.name not in {*own, *without})]
    return [replace(field, errors_are_blank=True) for field in fields] if options.fill_gaps else fields


def _read(source: Any, options: WallOptions, without: Collection[str], in_use: set[str] | None) -> Table:
    table = read_table(source, _fields(options, without), options)
    for name in (TARGET, "peak_load") if options.skip_target else ():
        table.forget(name)
    if in_use is not None:
        _pass_over(table, [name for name in table.columns if name not in in_use])
    settle_labels(table, options.default_system)
    return table


def _pass_over(table: Table, names: Iterable[str]) -> None:
    headers = {name: quoted(table.columns[name].header) for name in names}
    for name in headers:
        table.forget(name)
    if headers:
        table.log.notes.append(
            tr("Columns not needed here, and not checked: {headers}.", headers=listing(headers.values()))
        )


def _equated(table: Table, vocabulary: Vocabulary) -> dict[str, str]:
    """Headers such as "t=e (m)", which give two names of a column that the table otherwise lacks."""
    claims = {header: vocabulary.claims(header.replace("=", " ")) for header in table.unknown_headers if "=" in header}
    return {
        header: found[0].field.name
        for header, found in claims.items()
        if found and not found[0].loose and found[0].field.name not in table.columns
    }


def _demands_are_sound(table: Table, before: Table) -> bool:
    columns = {name: replace(table.columns[name]) for name in (*DEMANDS, "system") if name in table.columns}
    for column in columns.values():
        column.faulty = column.faulty.copy()
    check_limits(trial := Table(table.source, table.rows, Log(), columns))
    return not trial.log.problems and len(table.log.problems) <= len(before.log.problems)
