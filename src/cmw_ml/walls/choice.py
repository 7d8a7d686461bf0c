"""Which columns of a wall table are read: a header may mean something else where its column has no use."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from cmw_ml.formulas.derived import MARKS
from cmw_ml.formulas.section import RECIPES
from cmw_ml.language import tr
from cmw_ml.phrases import listing, quoted
from cmw_ml.quantities import DEMANDS, TARGET
from cmw_ml.tables.headers import Field, Vocabulary
from cmw_ml.tables.reader import read_table
from cmw_ml.tables.table import Log, Table
from cmw_ml.walls.labels import settle_labels, unreinforced_rows
from cmw_ml.walls.limits import check_limits
from cmw_ml.walls.options import WallOptions
from cmw_ml.walls.vocabulary import UNREINFORCED_COLUMNS, wall_fields

_ALWAYS_USED = ("specimen", "origin", "system", "material", MARKS)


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
    """Read the usual columns and those asked for; then again, if the headers left over have a use in this table."""
    in_use = columns_in_use(options, wanted)
    mapped = [target.partition("[")[0].partition("(")[0].strip() for target in options.columns.values()]
    asked = {*wanted, *options.extra_inputs, *mapped}
    without = {*UNREINFORCED_COLUMNS, *DEMANDS, MARKS} - asked
    table = _read(source, options, without, in_use)
    if not table.unknown_headers:
        return table

    vocabulary = Vocabulary(_fields(options, ()))
    named = {claim.field.name for header in table.unknown_headers for claim in vocabulary.claims(header)}
    useful = without & named & {MARKS, *(UNREINFORCED_COLUMNS if unreinforced_rows(table).any() else ())}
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
    usual = [*wall_fields(options.extra_inputs), Field(MARKS, None)]
    return [*options.fields, *(field for field in usual if field.name not in {*own, *without})]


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
