"""Derive the study's ratios and stresses from the sizes and loads that a laboratory records."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence

import numpy as np

from cmw_ml.errors import Fix
from cmw_ml.formulas.derived import ESTIMATE, derive_again, write_stamps
from cmw_ml.formulas.section import (
    DIAGONAL_OVER_ROOT_F_M,
    RECIPES,
    TRIBUTARY_HINT,
    TRIPLET_OVER_DIAGONAL,
    disagrees,
    estimate_from_f_m,
    from_parts,
    is_another_area,
)
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Message, Topic, grave
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.quantities import QUANTITIES, Floats, Limits, Mask, limits_by_system
from cmw_ml.systems import CONFINED, SYSTEMS
from cmw_ml.tables.table import Column, Table
from cmw_ml.walls.limits import offer_to_blank
from cmw_ml.walls.vocabulary import is_doubtful

# All but the first were released from this module, and stay importable from it.
__all__ = ["derive", "DIAGONAL_OVER_ROOT_F_M", "RECIPES", "TRIPLET_OVER_DIAGONAL", "estimate_from_f_m"]  # noqa: RUF022

MAX_HEIGHT_OVER_THICKNESS = SYSTEMS[CONFINED].most_slender
NEGLIGIBLE_STRESS = 0.002  # MPa; less than a tenth of a wall's own weight
_FEW_ROWS = 3  # Up to this many contradictions may be typing errors.
_IMPOSSIBLE = tr_later(
    "{recipe} gives {value}, which is impossible: expect {span}. Check the values and units of {columns}."
)
_UNUSUAL = tr_later("{recipe} gives {value}, which is unusual: expect {span}. Check the values and units of {columns}.")


def derive(
    table: Table,
    estimate_tau_m0: bool = False,
    allow_tension: bool = False,
    marks: Sequence[str] = (),
    only: Collection[str] | None = None,
    limits: Limits | None = None,
) -> list[str]:
    """Derive each missing quantity from its parts, and return the stamps that record which cells were derived.

    A value that the table gives is kept, and is compared with the value from its parts.

    Args:
        table: It is changed in place. Faults are left in its log.
        estimate_tau_m0: Where τm0 is blank, takes 0.25 √f_m.
        allow_tension: Whether an axial load may be negative.
        marks: The stamps of an earlier reading. The cells that it derived are derived again.
        only: The quantities to fill in; by default all.
        limits: Replace the usual limits of these quantities.
    """
    rederived = derive_again(_values(table), marks)
    for name, values in rederived.items():
        column_name = "tau_m0" if name == ESTIMATE else name
        column = table.columns[column_name]
        column.values = np.where(np.isnan(values), column.values, np.nan)  # Blank them, to be filled in below.
    _refuse_another_area(table)

    given = _values(table)
    _remark_on_default(table, "column_depth", tr("the thickness"))
    _remark_on_default(table, "column_count", "2")
    height = np.where(np.isnan(given["height"]), given["h_over_l"] * given["length"], given["height"])
    _check_slenderness(table, height)

    filled = {}
    for name, derived in from_parts(given, len(table.rows)).items():
        if only is None or name in only:
            signed = allow_tension and name == "sigma_0"
            filled[name] = _merge(table, name, derived, signed, limits)
    _warn_of_negligible_stress(table)

    # A triplet test and a diagonal test are two measurements, so there is nothing to compare.
    from_triplets = given["f_v0"] / TRIPLET_OVER_DIAGONAL
    filled["tau_m0"] = _fill(table, "tau_m0", from_triplets, RECIPES["tau_m0"][0])
    _mark_source(table, filled["tau_m0"], "f_v0")
    if estimate_tau_m0 or ESTIMATE in rederived:
        estimates = estimate_from_f_m(given["f_m"]) if estimate_tau_m0 else rederived[ESTIMATE]
        filled[ESTIMATE] = _fill(table, "tau_m0", estimates, "0.25 √f_m")
        _mark_source(table, filled[ESTIMATE], "estimated")
    return write_stamps(_values(table), filled, len(table.rows))


def _warn_of_negligible_stress(table: Table) -> None:
    """Warn of an axial stress that is not zero, but so small that its unit or decimal mark is likely wrong."""
    stress = np.abs(_values(table)["sigma_0"])
    is_negligible = (stress > 0) & (stress < NEGLIGIBLE_STRESS)

    def sentence(at: int) -> str:
        text = tr(
            "a stress of {stress:.2g} MPa is next to nothing. Check the unit and the decimal mark.", stress=stress[at]
        )
        return grave(text)

    name = "axial_load" if "axial_load" in table.columns else "sigma_0"
    table.log.warnings += table.summarise(name, is_negligible, sentence)


def _refuse_another_area(table: Table) -> None:
    """Refuse each stated `a_t` that cannot be the wall's cross-section, such as a tributary area."""
    values = _values(table)
    stated = values["a_t"]
    section = from_parts(values, len(table.rows))["a_t"]
    wrong = is_another_area(stated, section)
    if not wrong.any():
        return
    column = table.columns["a_t"]
    table.fixes.append(Fix("columns", {column.header: "ignore"}, column.header))
    table.log.problems += table.describe(
        "a_t",
        wrong,
        lambda at: tr(
            "{stated:.3g} m² is {times:.2g} times the {section:.3g} m² that the length and thickness give. {hint} "
            "Correct it, state column_width and column_depth if deep columns explain it, or [[give --column "
            '"{header}=ignore"|leave the column out]].',
            stated=stated[at] / 1000000.0,
            times=stated[at] / section[at],
            section=section[at] / 1000000.0,
            hint=tr(TRIBUTARY_HINT),
            header=column.header,
        ),
    )
    column.faulty |= wrong
    column.values = np.where(wrong, np.nan, stated)


def _values(table: Table) -> dict[str, Floats]:
    """Return the values of each column. A column that the table lacks reads as all NaN."""
    present = {name: column.values for name, column in table.columns.items()}
    return defaultdict(lambda: np.full(len(table.rows), np.nan), present)


def _remark_on_default(table: Table, name: str, default: str) -> None:
    """Remark on the walls with tie columns for which `name` takes its default."""
    values = _values(table)
    uses_default = np.isnan(values[name]) & ~np.isnan(values["column_width"])
    if uses_default.any():
        rows = table.where(uses_default, most=8)
        text = tr("{name} is not given in {rows}, and is taken as {default}.", name=name, rows=rows, default=default)
        table.log.remarks.append(Message(text, topic=Topic.DEFAULT))


def _check_slenderness(table: Table, height: Floats) -> None:
    """Refuse a thickness that is too small for the wall's height.

    A thickness of 25 is possible in mm for a small model, but not in a wall of full height.
    """
    thickness = _values(table)["thickness"]
    most_slender = np.full(len(thickness), MAX_HEIGHT_OVER_THICKNESS)
    for system in SYSTEMS.values():
        most_slender[table.columns["system"].values == system.name] = system.most_slender
    is_too_slender = height / thickness > most_slender
    if is_too_slender.any():
        _offer_fix_for_thickness(table, is_too_slender)
    table.log.problems += table.describe(
        "thickness",
        is_too_slender,
        lambda at: tr(
            "{thickness:g} mm is impossible for a wall {height:g} mm high. Is it in cm? If so, put the unit in "
            'the header: "thickness [cm]".',
            thickness=thickness[at],
            height=height[at],
        ),
    )


def _offer_fix_for_thickness(table: Table, is_too_slender: Mask) -> None:
    column = table.columns["thickness"]
    if column.unit is None and is_too_slender.mean() > 0.5:
        table.fixes.append(Fix("columns", {column.header: "thickness [cm]"}, column.header))
    else:
        offer_to_blank(table, "thickness", is_too_slender)


def _merge(table: Table, name: str, derived: Floats, signed: bool, limits: Limits | None) -> Mask:
    """Check the derived values, put them in the blank cells of `name`, and return the rows that were filled."""
    quantity = QUANTITIES[name]
    recipe, parts = RECIPES[name]
    stated = _values(table)[name]
    disagree = disagrees(name, stated, derived)
    given_parts = [part for part in parts if part in table.columns and part != "a_t"]
    headers = listing(quoted(table.columns[part].header) for part in given_parts)
    if _is_something_else(table, name, disagree, derived):
        _refuse_as_something_else(table, name, headers)
        return np.zeros_like(disagree)
    table.log.warnings += table.describe(
        name,
        disagree,
        lambda at: grave(
            tr(
                "{stated} disagrees with {derived} from {recipe}. The given {name} is used; blank it to use {headers} "
                "instead.",
                stated=quantity.show(stated[at]),
                derived=quantity.show(derived[at]),
                recipe=tr(recipe),
                name=name,
                headers=headers,
            )
        ),
    )
    filled = _fill(table, name, derived, recipe)

    def finding(message: str, limits: tuple[float, float]) -> Callable[[int], str]:
        span = quantity.span(limits)
        topic = Topic.IMPOSSIBLE if message == _IMPOSSIBLE else None

        def sentence(at: int) -> str:
            text = tr(message, recipe=tr(recipe), value=quantity.show(derived[at]), span=span, columns=headers)
            return Message(text, topic=topic)

        return sentence

    checked = np.abs(derived) if signed else derived
    for limited, rows in limits_by_system(name, table.columns["system"].values, limits):
        impossible = filled & rows & limited.impossible(checked)
        unusual = filled & rows & ~impossible & limited.unusual(derived)
        table.log.problems += table.describe(name, impossible, finding(_IMPOSSIBLE, limited.possible))
        if impossible.any() and parts[0] in table.columns:
            table.refused[name] = np.append(table.refused.get(name, []), derived[impossible])
            offer_to_blank(table, parts[0], impossible)
        table.log.warnings += table.summarise(name, unusual, finding(_UNUSUAL, limited.usual))
    return filled


def _is_something_else(table: Table, name: str, disagree: Mask, derived: Floats) -> bool:
    """Return whether a column has a doubtful header, and its parts contradict it in most rows."""
    column = table.columns.get(name)
    if column is None or not is_doubtful(column.header, name):
        return False
    is_known = ~np.isnan(derived)
    is_contradicted = is_known & (disagree | column.faulty)
    return bool(is_contradicted.sum() > max(is_known.sum() / 2, _FEW_ROWS))


def _refuse_as_something_else(table: Table, name: str, parts: str) -> None:
    header = table.columns[name].header
    table.forget_header(header)
    table.refused.pop(name, None)
    table.columns[name].faulty[:] = True
    table.fixes.append(Fix("columns", {header: "ignore"}, header))
    text = tr(
        "column {column} is not {name}, by {parts}. If it is something else, [[give --column {option}|leave the "
        "column out]].",
        column=quoted(header),
        name=name,
        parts=parts,
        option=quoted(f"{header}=ignore", most=220),
    )
    table.log.problems.append(table.at_column(header, text))


def _fill(table: Table, name: str, derived: Floats, recipe: str) -> Mask:
    """Put derived values in the blank cells of a column, which is added if needed. Return the rows filled."""
    column = table.columns.get(name)
    if column is None:
        column = Column(name, _values(table)[name], np.zeros(len(derived), dtype=bool))
    filled = np.isnan(column.values) & ~column.faulty & ~np.isnan(derived)
    if filled.any():
        column.values = np.where(filled, derived, column.values)
        table.columns[name] = column
        table.recipes[name] = recipe
        table.log.notes.append(
            tr("{name} is {recipe} in {rows}.", name=name, recipe=tr(recipe), rows=table.where(filled))
        )
    return filled


def _mark_source(table: Table, mask: Mask, source: str) -> None:
    """Record where τm0 came from in these rows. Other rows count as measured."""
    if mask.any():
        measured = Column("tau_m0_source", np.full(len(mask), "measured", dtype=object), np.zeros_like(mask))
        column = table.columns.setdefault("tau_m0_source", measured)
        column.values[mask] = source
