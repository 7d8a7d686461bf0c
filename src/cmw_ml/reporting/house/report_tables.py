"""The tables of a house's report: its input as it was understood, the analyses, and the code checks."""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd

from cmw_ml.formulas.published import EQUATION_8_NAME, FORMULAS
from cmw_ml.house import HouseAssessment
from cmw_ml.house.caveats import light_floors
from cmw_ml.house.checks.peru_confinement import governing
from cmw_ml.house.checks.rows import FAIL, NOT_CHECKED, PASS
from cmw_ml.house.columns import column
from cmw_ml.house.performance.cases import STATES
from cmw_ml.house.performance.verdict import analysed
from cmw_ml.house.settings import Assumption
from cmw_ml.house.wall.backbone import POINTS
from cmw_ml.learning.predictors.published import published_predictor
from cmw_ml.messages.labels import choice_label, label
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message, Topic
from cmw_ml.reporting.columns import convert_unit, describe, in_units, rounded
from cmw_ml.reporting.house.plan_plots import beyond_directions
from cmw_ml.reporting.house.shown_table import (
    ShownColumn,
    ShownTable,
    numbers,
    ratios,
    shown_table,
    texts,
    wall_keys,
    words,
)
from cmw_ml.reporting.house.words import GRADES, along, case_words, ratio_text, word, working_unit, workings_in
from cmw_ml.reporting.names import for_readers

#: For each column: its symbol, if it goes by one; a name that states the unit in which it is shown; and the factor.
Shown = dict[str, tuple[str, str, float]]
_METRES, _SQUARE_METRES, _PERCENT = ("length_m", 1e-3), ("area_m2", 1e-6), ("drift_percent", 100)
_STOREYS: Shown = {
    "height": ("", *_METRES),
    "weight": ("", "weight_kN", 1),
    "plan_area": ("", *_SQUARE_METRES),
    **dict.fromkeys(("plan_x", "plan_y", "x_mass", "y_mass"), ("", *_METRES)),
}
_SIZES: Shown = {
    "x": ("x", *_METRES),
    "y": ("y", *_METRES),
    "height": ("H", *_METRES),
    "length": ("L", *_METRES),
    **{name: ("", name, 1) for name in ("thickness", "column_width", "column_depth", "column_steel_area")},
    "column_count": ("", "count", 1),
    "tributary_area": ("", *_SQUARE_METRES),
    "axial_load": ("P", "load_kN", 1),
    "axial_load_service": ("Pm", "load_kN", 1),
}
_MATERIALS: Shown = {
    **{name: ("", name, 1) for name in ("tau_m0", "f_v0", "f_m", "f_c", "f_y", "sigma_0", "h_over_l", "am_over_at")},
    **{name: ("", name, 1) for name in ("r", "alpha_e070", "shear_span_ratio", "peak_load")},
    "elastic_modulus": ("Em", "modulus_MPa", 1),
    **dict.fromkeys(("peak_drift", "ultimate_drift"), ("", *_PERCENT)),
}


def storeys(result: HouseAssessment, units: str) -> ShownTable:
    table = result.house.storeys
    floors = [words(table["floor"], tr("Floor"))] if "floor" in table else []
    return shown_table(numbers(table["storey"]), *_fields(table, _STOREYS, units), *floors)


def wall_sizes(result: HouseAssessment, units: str) -> ShownTable:
    walls, counts = result.house.walls, result.walls["count"]
    return shown_table(
        *wall_keys(walls), *([numbers(counts)] if (counts != 1).any() else []), *_fields(walls, _SIZES, units)
    )


def wall_materials(result: HouseAssessment, units: str) -> ShownTable:
    return shown_table(*wall_keys(result.house.walls), *_fields(result.house.walls, _MATERIALS, units))


def shared(whole: ShownTable, keys: int = 3) -> tuple[ShownTable, list[str]]:
    """The table less the columns in which all walls agree, and a phrase for each of those."""
    same = [field for field in whole.fields[keys:] if len(set(field.cells)) == 1]
    rest = [field for field in whole.fields if not any(field is one for one in same)]
    phrases = [f"{field.label} = {field.cells[0]} {field.unit}".strip() for field in same]
    return shown_table(*rest) if len(rest) > keys else shown_table(), phrases


def notes_by_place(result: HouseAssessment) -> dict[str, list[str]]:
    """The reader's notes, under the file or sheet with which they begin."""
    grouped: dict[str, list[str]] = {}
    for note in result.house.notes:
        values = Message(note).values
        place, text = (values["source"], values["message"]) if "message" in values else ("", note)
        grouped.setdefault(str(place), []).append(text)
    return grouped


def other_cautions(result: HouseAssessment) -> list[str]:
    """The verdict itself opens with that on a light floor."""
    return [caution for caution in result.cautions if caution not in light_floors(result.house)]


def assumptions(result: HouseAssessment) -> list[Assumption]:
    """Return the assumptions, without the defaults and the basis of the drifts, which the report shows elsewhere."""
    others = [each for each in result.assumptions if each.text != result.drift_basis]
    return [each for each in others if Message(each.text).topic is not Topic.DEFAULT]


def settings(result: HouseAssessment, units: str) -> ShownTable:
    table = result.settings
    return shown_table(
        texts(table["setting"].map(label), tr("Setting"), "word"),
        texts(table["value"].map(lambda value: workings_in(units, choice_label(value)) or "–"), tr("Value"), "word"),
        texts(table["mark"], tr("Source"), "mark"),
        texts(table["meaning"].map(for_readers), tr("Meaning")),
    )


def _fields(table: pd.DataFrame, shown: Shown, units: str) -> list[ShownColumn]:
    fields = []
    for name, (symbol, unit, factor) in shown.items():
        values = pd.Series(factor * column(table, name), name=unit)
        field = numbers(values, units, symbol if symbol or unit == name else label(name))
        fields.append(replace(field, cells=[f"{value:z.3f}" for value in values]) if _to_the_mm(field) else field)
    return fields


def _to_the_mm(field: ShownColumn) -> bool:
    return field.unit == "m" and all(field.cells)


_MULTIPLES = [f"multiple_{state}" for state in STATES[1:]]


def variants(result: HouseAssessment, units: str) -> ShownTable:
    table = result.variants
    return shown_table(
        words(table["variant"], tr("Variant")),
        texts(table["change"].map(for_readers), tr("Change")),
        words(table["state"].fillna("did not converge")),
        *(ratios(table[name]) for name in _MULTIPLES),
        words(table["limited_by"]),
        numbers(table["storey"]),
        texts(table["direction"], tr("Along"), "word"),
        words(table["mechanism"]),
        ratios(table["strength_over_weight"]),
        flagged=table["state"] == STATES[-1],
    )


def cases(result: HouseAssessment, units: str) -> ShownTable:
    table = result.performance
    return shown_table(
        ShownColumn(tr("Along"), [along(case) for case in result.cases], "word"),
        ShownColumn(tr("Case"), [case_words(case) for case in result.cases], "word"),
        *(numbers(table[name], units) for name in ("peak_base_shear_kN", "ultimate_displacement_mm")),
        numbers(table["target_displacement_mm"]),
        words(table["state"]),
        *(ratios(table[name]) for name in _MULTIPLES),
        words(table["limited_by"]),
        *([texts(table["end"].map(word), tr("End of the curve"))] if table["end"].nunique() > 1 else []),
        flagged=table["state"] == STATES[-1],
    )


def n2_steps(result: HouseAssessment, units: str) -> ShownTable:
    pairs, spectrum = analysed(result.cases), result.house.spectrum
    points = [point for _, point in pairs]
    oscillators = [point.oscillator for point in points]

    def step(symbol: str, name: str, values: list[float]) -> ShownColumn:
        return numbers(pd.Series(values, name=name, dtype=float), units, symbol)

    return shown_table(
        ShownColumn(tr("Along"), [along(case) for case, _ in pairs], "word"),
        ShownColumn(tr("Case"), [case_words(case) for case, _ in pairs], "word"),
        step("Γ", "gamma", [point.gamma for point in points]),
        step("m*", "mass_t", [one.mass for one in oscillators]),
        step("Fy*", "force_kN", [one.yield_force for one in oscillators]),
        step("dy*", "displacement_mm", [one.yield_displacement for one in oscillators]),
        ShownColumn("T*", [f"{one.period:.4f}" for one in oscillators], unit="s"),
        step("Se(T*)", "acceleration_g", [point.acceleration for point in points]),
        step("qu", "ratio", [one.strength_ratio(spectrum) for one in oscillators]),
        step("dt*", "displacement_mm", [one.target(spectrum) for one in oscillators]),
        step("Γ·dt*", "displacement_mm", [point.target for point in points]),
        ShownColumn(tr("Fy*, where equal areas fail"), [word(point.fit.fallback) for point in points], "text"),
    )


def damage(result: HouseAssessment, units: str) -> ShownTable:
    if (table := result.damage) is None:
        return shown_table()
    return shown_table(
        texts(table["direction"], tr("Along"), "word"),
        texts(table["record"], tr("Record"), "name"),
        numbers(table["pga_g"], label=tr("PGA")),
        numbers(table["roof_displacement_mm"]),
        words(table["beyond_ultimate"], tr("Beyond ultimate")),
        numbers(table["ductility"], label=tr("Ductility")),
        numbers(table["damage_index"], label=tr("Damage index")),
        ShownColumn(tr("EMS-98 grade"), [f"{grade}, {tr(GRADES[grade - 1])}" for grade in table["grade"]], "word"),
        numbers(table["mean_damage_index"], label=tr("Mean index of the records")),
        flagged=table["beyond_ultimate"],
    )


def storey_forces(result: HouseAssessment, units: str) -> ShownTable:
    names = ("storey", "weight_kN", "force_kN", "storey_shear_kN", "strength_x_kN", "strength_y_kN")
    return shown_table(*(numbers(result.storeys[name], units) for name in (*names, "x_stiffness_mm", "y_stiffness_mm")))


def wall_demands(result: HouseAssessment, units: str) -> ShownTable:
    table = result.walls
    bounded = table["direction"].isin(beyond_directions(result))
    return shown_table(
        *wall_keys(table),
        *(numbers(table[name], units) for name in ("shear_demand_kN", "moment_demand_kNm")),
        *([words(table["demand_from"])] if (table["demand_from"] == "given").any() else []),
        *(numbers(table[name], units) for name in ("pushover_shear_kN", "pushover_moment_kNm", "drift_percent")),
        ShownColumn(describe("drift_ratio").label, list(map(ratio_text, table["drift_ratio"], bounded))),
        words(table["state"]),
        words(table["flexure_exceeded"].astype(object).where(table["flexural_strength_kNm"].notna(), NOT_CHECKED)),
        flagged=table["state"] == STATES[-1],
    )


def equation(result: HouseAssessment, units: str) -> str:
    """Eq. 8 for stresses in these units, where the strengths rest on it as published."""
    if Message(result.basis).values.get("basis") != published_predictor().basis:
        return ""
    expression, (unit, factor) = FORMULAS[EQUATION_8_NAME].expression, convert_unit("MPa", units)
    expression = re.sub(r"\d+\.\d+\b(?! [τσ])", lambda term: f"{float(term[0]) * factor:.5g}", expression)
    return tr("The shear strength is τ·At, with Eq. 8 in {unit}: {equation}", unit=unit, equation=expression)


def backbones(result: HouseAssessment, units: str) -> ShownTable:
    """A row for each wall."""
    points = [result.backbones[result.backbones["point"] == point] for point in POINTS]
    table, names = points[0], ("shear_strength_kN", "flexural_strength_kNm")
    return shown_table(
        *wall_keys(table),
        numbers(table["stiffness_kN_per_mm"], units, "K0"),
        *(numbers(table[name], units) for name in names),
        *(
            numbers(rows[name], units, symbol + suffix)
            for rows, suffix in zip(points, ("cr", "max", "u"), strict=True)
            for name, symbol in (("force_kN", "V"), ("displacement_mm", "d"))
        ),
    )


def links(result: HouseAssessment, units: str) -> ShownTable:
    table = result.links.sort_values("storey", kind="stable")
    return shown_table(
        numbers(table["storey"]),
        words(table["kind"], tr("Link")),
        texts(table["wall"], tr("Wall"), "name"),
        texts(table["other_wall"], kind="name"),
        numbers(table["span_mm"].round()),
        numbers(table["strength_kN"], units),
        numbers(table["elastic_force_kN"], units, tr("Elastic force")),
        numbers(table["force_kN"], units, tr("Pushover force")),
        words(table["yielded"]),
    )


_RULE = ["clause", "check", "mark"]
_SENTENCE_END = re.compile(r"(?<=\.) ")


def confinement(result: HouseAssessment, units: str) -> ShownTable:
    if result.columns is None:
        return shown_table()
    table, (unit, factor) = result.columns, working_unit("mm²", units)
    table = table.assign(beam_steel_required_mm2=governing(table, "beam_steel"))
    headings = {
        "steel_required": tr("As required"),
        "inner_steel_required": tr("As required, inner"),
        "steel_given": tr("As provided"),
        "section_required": tr("Ac required"),
        "section_given": tr("Ac provided"),
        "beam_steel_required": tr("Bond beam, required"),
        "beam_steel_given": tr("Bond beam, provided"),
    }
    return shown_table(
        *wall_keys(table),
        words(table["cracks"], tr("Cracks")),
        *(ShownColumn(text, rounded(factor * table[f"{name}_mm2"]), unit=unit) for name, text in headings.items()),
        words(table["horizontal_steel_needed"], tr("Needs horizontal steel")),
        flagged=table["verdict"] == FAIL,
    )


def by_clause(checks: pd.DataFrame) -> ShownTable:
    """Return a row for each rule. One that could not be applied anywhere has no count of failures."""
    counted = checks.assign(**{verdict: checks["verdict"] == verdict for verdict in (FAIL, NOT_CHECKED, PASS)})
    sums = {FAIL: "sum", NOT_CHECKED: "sum", PASS: "sum", "ratio": "max"}
    table = counted.groupby(_RULE, sort=False, as_index=False, dropna=False).agg(sums)
    was_applied = table[FAIL] + table[PASS] > 0
    return shown_table(
        texts(table["clause"], tr("Clause"), "word"),
        texts(table["check"], tr("Check")),
        words(pd.Series(np.select([table[FAIL] > 0, table[NOT_CHECKED] > 0], [FAIL, NOT_CHECKED], PASS)), tr("Result")),
        texts(table["mark"], tr("Source"), "mark"),
        numbers(table[FAIL].astype("Int64").where(was_applied), label=tr("Fail")),
        numbers(table[NOT_CHECKED], label=tr("Not checked")),
        numbers(table[PASS], label=tr("Pass")),
        ratios(table["ratio"], tr("Highest demand / capacity")),
        flagged=table[FAIL] > 0,
    )


def rule_name(clause: str, check: str) -> str:
    """Return a rule's name with its clause, which must not read as a count.

    >>> rule_name("27", "Steel of a tie column"), rule_name("Eq. 4-5", "Wall shear")
    ('Steel of a tie column, clause 27', 'Wall shear, Eq. 4-5')
    """
    if clause[:1].isdigit():
        return tr("{check}, clause {clause}", check=check, clause=clause)
    return f"{check}, {clause}" if clause else check


def failing_rules(checks: pd.DataFrame) -> list[str]:
    """Each rule that fails somewhere, with its highest ratio; the worst first."""
    failed = checks[checks["verdict"] == FAIL]
    highest = failed.groupby(["clause", "check"])["ratio"].max().sort_values(ascending=False)
    rules = []
    for (clause, check), ratio in highest.items():
        name = rule_name(clause, check)
        rules.append(name if pd.isna(ratio) else f"{name} ({ratio_text(ratio)})")
    return rules


def with_verdict(result: HouseAssessment, verdict: str, units: str) -> list[tuple[pd.Series, str, ShownTable]]:
    """For each rule that has this verdict: its first row, the sentences that all its notes share, and its checks.

    Failures run from the worst.
    """
    checks = in_units(result.checks[result.checks["verdict"] == verdict], units)
    checks = checks.assign(note=[workings_in(units, note) for note in checks["note"]])
    if verdict == FAIL:
        checks = checks.sort_values("ratio", ascending=False, kind="stable")
    rules = []
    for _, rows in checks.groupby(_RULE, sort=False, dropna=False):
        notes = [_SENTENCE_END.split(note) for note in rows["note"]]
        alike = takewhile(lambda sentences: len(set(sentences)) == 1, zip(*notes, strict=False))
        common = [sentences[0] for sentences in alike] if len(rows) > 1 else []
        rest = [" ".join(note[len(common) :]) for note in notes]
        rules.append((rows.iloc[0], " ".join(common), _rule_grid(rows.assign(note=rest), units)))
    return rules


def _rule_grid(rows: pd.DataFrame, units: str) -> ShownTable:
    unit, factor = working_unit(rows["unit"].iloc[0], units)
    rows = rows.assign(demand=factor * rows["demand"], capacity=factor * rows["capacity"])
    return shown_table(
        *wall_keys(rows),
        ShownColumn(tr("Demand"), numbers(rows["demand"]).cells, unit=unit),
        ShownColumn(tr("Capacity"), numbers(rows["capacity"]).cells, unit=unit),
        ratios(rows["ratio"], tr("Ratio")),
        texts(rows["note"].map(for_readers), tr("Workings"), "workings"),
        flagged=rows["verdict"] == FAIL,
    )
