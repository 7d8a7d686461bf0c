"""Wall: a form, and the wall's strength and backbone."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial

import numpy as np

from cmw_ml.app.fields import NumberField
from cmw_ml.app.state import Drifts, TypedText, Units, Wall
from cmw_ml.app.visit import Visit
from cmw_ml.errors import InputError
from cmw_ml.formulas.section import RECIPES
from cmw_ml.house.predictor_inputs import needed_columns
from cmw_ml.house.settings import SETTINGS, Assumption, HouseSettings
from cmw_ml.house.wall.drifts import CurveDrifts
from cmw_ml.house.wall.single_wall import WallAssessment, assess_wall, ratios_of
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.labels import label
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import Message
from cmw_ml.quantities import QUANTITIES
from cmw_ml.reporting.house import wall_tables
from cmw_ml.reporting.house.backbone_plots import plot_backbones, plot_wall
from cmw_ml.reporting.house.images import figure_uri
from cmw_ml.reporting.names import for_readers
from cmw_ml.walls.derivation import MAX_HEIGHT_OVER_THICKNESS, NEGLIGIBLE_STRESS

_METRES, _CM, _STRESS = ("m", "m"), ("cm", "cm"), ("MPa", "kgf/cm²")
#: Each field's units, and its text in the made-up example.
_GROUPS: dict[str, dict[str, tuple[tuple[str, str] | None, str]]] = {
    tr_later("Size and load"): {
        "height": (_METRES, "2.4"),
        "length": (_METRES, "3"),
        "thickness": (_CM, "13"),
        "axial_load": (("kN", "tf"), "90"),
    },
    tr_later("Masonry"): {"tau_m0": (_STRESS, "0.65"), "f_m": (_STRESS, "5.5")},
    tr_later("Tie columns"): {
        "column_width": (_CM, "20"),
        "column_depth": (_CM, ""),
        "column_count": (None, "2"),
        "column_steel_area": (("cm²", "cm²"), "5.16"),
        "f_c": (_STRESS, "21"),
        "f_y": (_STRESS, "420"),
    },
    tr_later("For Peru's code"): {
        "shear_demand": (("kN", "tf"), ""),
        "moment_demand": (("kN·m", "tf·m"), ""),
        "alpha_e070": (None, ""),
    },
}
_LEFT_OUT, _NO_FLEXURE = tr_later("Blank: what needs it is left out"), tr_later("Blank: flexure is not checked")
_BLANK = {
    "f_m": tr_later("Blank: no backbone"),
    "column_depth": tr_later("Blank: the thickness"),
    "column_count": tr_later("Blank: 2"),
    "column_steel_area": _NO_FLEXURE,
    "f_y": _NO_FLEXURE,
    "shear_demand": tr_later("Optional; with Me"),
    "moment_demand": tr_later("Optional; with Ve"),
    "alpha_e070": tr_later("Blank: Ve·L/Me, or else L/H"),
}
_OWN_INPUTS, _BACKBONE = tr_later("Your predictor's own inputs"), tr_later("Backbone")
_DRIFTS = ("peak_drift", "ultimate_drift")
_CODE_SYMBOLS = {"tau_m0": "τm0, v'm"}  # The paper's, then the codes'.
_MOST_SET_ASIDE = 10
_REQUIRED = ("height", "length", "thickness", "axial_load")


def _groups(predictor: Predictor) -> dict[str, list[NumberField]]:
    """Return the form's fields by group. An input that the predictor defines is asked for by its parts."""
    asked = needed_columns(predictor)
    needed = {*_REQUIRED, *asked}
    if "am_over_at" in asked:
        needed.add("column_width")
    if "r" in asked:
        needed |= {"column_width", "column_steel_area"}

    def field(name: str, shown: tuple[str, str] | None = None) -> NumberField:
        if (quantity := QUANTITIES.get(name)) is None:
            return NumberField(name, name, predictor.columns[name].unit, required=True)
        return NumberField(
            name,
            label(name),
            quantity.unit,
            shown,
            quantity.possible,
            required=name in needed,
            may_be_zero=quantity.may_be_zero,
            symbol=_CODE_SYMBOLS.get(name, quantity.symbol),
            blank="" if name in needed else tr(_BLANK.get(name, _LEFT_OUT)),
            whole=name == "column_count",
        )

    groups = {title: [field(name, shown) for name, (shown, _) in own.items()] for title, own in _GROUPS.items()}
    known = {*RECIPES, *predictor.words, *(each.name for fields in groups.values() for each in fields)}
    own_inputs = [field(name) for name in asked if name not in known]
    if own_inputs or predictor.words:
        groups[_OWN_INPUTS] = own_inputs
    drifts = [NumberField(name, label(name), "", ("%", "%"), SETTINGS[name].limits, True) for name in _DRIFTS]
    return groups | {_BACKBONE: drifts}


def _example_wall() -> Wall:
    texts = {name: text for group in _GROUPS.values() for name, (_, text) in group.items()}
    texts |= {name: f"{100 * getattr(HouseSettings, name):g}" for name in _DRIFTS}
    return Wall(fields={name: TypedText(text=text) for name, text in texts.items()})


def _own_wall(wall: Wall) -> list[Wall]:
    """Return a list of the form's wall alone, or an empty one if it is only the example."""
    alone = wall.model_copy(update={"set_aside": []})
    is_own = bool(alone.fields) and alone != _example_wall()
    return [alone] if is_own else []


def _example(visit: Visit, _: str = "") -> None:
    """Fill the form with the example, and set aside what was typed."""
    wall = visit.state.wall
    set_aside = [*wall.set_aside, *_own_wall(wall)]
    visit.state.wall = _example_wall()
    visit.state.wall.set_aside = set_aside[-_MOST_SET_ASIDE:]


def _back_to_own(visit: Visit, _: str) -> None:
    """Fill the form with the last wall that was set aside. What was typed since then is set aside in its turn."""
    wall = visit.state.wall
    if wall.set_aside:
        *older, last = wall.set_aside
        last.set_aside = [*_own_wall(wall), *older]
        visit.state.wall = last


def take_drifts(visit: Visit, drifts: Drifts) -> None:
    if not visit.state.wall.fields:
        _example(visit)
    visit.state.drifts = drifts
    visit.state.wall.fields |= {name: TypedText(text=text) for name, text in drifts.texts.items()}


def inputs(visit: Visit) -> str:
    if not visit.state.wall.fields:
        _example(visit)
    predictor = visit.store.starting_predictor
    with suppress(InputError):  # The results say that it is gone.
        predictor = visit.predictor
    return visit.render(
        "wall_inputs.html",
        groups=_groups(predictor),
        kinds=predictor.words,
        own_inputs=_OWN_INPUTS,
        backbone=_BACKBONE,
        blank=TypedText(),
    )


def results(visit: Visit) -> str:
    predictor, wall, units = visit.predictor, visit.state.wall, visit.state.units
    fields = {field.name: field for group in _groups(predictor).values() for field in group}
    ids = {name: f"field-{at}" for at, name in enumerate(fields)}
    values, faults = {}, {}
    for name, field in fields.items():
        try:
            if (value := field.value(wall.fields.get(name, TypedText()), units)) is not None:
                values[name] = value
        except InputError as error:
            faults[name] = str(error)
    drifts = {name: values.pop(name) for name in _DRIFTS if name in values}
    if len(drifts) == 2 and drifts["ultimate_drift"] <= drifts["peak_drift"]:
        faults["ultimate_drift"] = tr("Give more than the drift at the peak.")
    if unchosen := [name for name, kinds in predictor.words.items() if wall.words.get(name) not in kinds]:
        ids |= {name: f"kind-{at}" for at, name in enumerate(predictor.words)}
        faults |= dict.fromkeys(unchosen, tr("Choose one from the list."))
    if not faults:
        kinds = {name: wall.words[name] for name in predictor.words}
        try:
            settings = HouseSettings(coupling=wall.coupling, unit_material=wall.unit_material, **drifts)  # type: ignore[arg-type]
            result = assess_wall({"specimen": NAME, **values, **kinds}, predictor, settings)
        except InputError as error:
            if not (faults := _faults(error, values, units)):
                raise
        else:
            doubts = _doubts(values, fields, units)
            visit.doubts = {ids[name]: text for name, text in doubts.items()}
            listed = [f"{fields[name].label}. {text}" for name, text in doubts.items()]
            return _show(visit, result, listed or list(result.reading_cautions))
    targets = {}
    for name, remedy in faults.items():
        targets[f"{fields[name].label if name in fields else name}: {remedy}"] = ids[name]
        visit.point_out(ids[name], remedy)
    return visit.refusal(InputError(problems=map(Message, targets)), targets)


def _show(visit: Visit, result: WallAssessment, doubts: list[str]) -> str:
    units, backbone = visit.state.units, result.backbone
    sketch = figure_uri(partial(plot_wall, result.wall, units=units), (3.6, 2.8), margins=(0, 0, 0, 0))
    plot, assumptions = "", []
    if backbone:
        draw: Callable[..., object] = partial(plot_backbones, backbone.table, units=units, legend=False)
        plot = figure_uri(draw, (3.9, 2.8), margins=(0.6, 0.45, 0.1, 0.1))
        assumptions = [Assumption(_of_this_wall(each.text), each.mark) for each in backbone.assumptions]
        if measured := _measured(visit):
            assumptions.insert(0, Assumption(measured.basis, ""))
    return visit.render(
        "wall_results.html",
        result=result,
        predictor=visit.predictor,
        cautions=[*_drift_cautions(visit), *map(_of_this_wall, result.cautions), *doubts],
        comparison_cautions=[_of_this_wall(text) for text in result.comparison_cautions],
        tables=wall_tables,
        sketch=sketch,
        plot=plot,
        assumptions=assumptions,
    )


def _measured(visit: Visit) -> CurveDrifts | None:
    """The curve's drifts, while the fields still hold them."""
    drifts, fields = visit.state.drifts, visit.state.wall.fields
    held = drifts and all(fields[name].text == text for name, text in drifts.texts.items())
    return drifts.measured if drifts and held else None


def _drift_cautions(visit: Visit) -> tuple[str, ...]:
    return measured.cautions if (measured := _measured(visit)) else ()


ACTIONS = {"example": _example, "back_to_own": _back_to_own}


NAME = "W"
#: For each ratio, the field at which it is marked.
_AT = {
    "a_t": "thickness",
    "h_over_l": "height",
    "am_over_at": "column_width",
    "r": "column_steel_area",
    "sigma_0": "axial_load",
}


def _of_this_wall(message: str) -> str:
    """Return a caution in the form's terms. The library speaks of tables of walls, with columns of ratios."""
    caution = Message(message)
    if "lacking" in caution.values:
        caution = caution.with_values(_fields_for_ratios)
    return for_readers(caution, walls=tr("this wall"))


def _fields_for_ratios(text: str) -> str:
    """Return the text with each ratio's name replaced by that of the field which gives it."""
    return re.sub(r"\w+", lambda word: _AT.get(word[0], word[0]), text)


def _doubts(values: Mapping[str, float], fields: Mapping[str, NumberField], units: Units) -> dict[str, str]:
    """By field: what is unusual in its value, or in a ratio that it is part of."""
    found = {}
    for name, value in ratios_of(values).items():
        if QUANTITIES[name].unusual(np.array(value)):
            text = tr(
                "{ratio} comes to {value}, which is unusual: most walls have {span}.", **_ratio(name, value, units)
            )
            found[_AT[name]] = text
        elif name == "sigma_0" and 0 < value < NEGLIGIBLE_STRESS:
            found[_AT[name]] = tr("This load is next to nothing. Check the unit and the decimal mark.")
    for name, value in values.items():
        if name in QUANTITIES and QUANTITIES[name].unusual(np.array(value)):
            found[name] = tr("Unusual: most walls have {span}.", span=fields[name].span(QUANTITIES[name].usual, units))
    return found


def _faults(error: InputError, values: Mapping[str, float], units: Units) -> dict[str, str]:
    """By field: why the reader refused values that are each possible alone."""
    found, ratios = {}, ratios_of(values)
    for problem in error.problems:
        if (name := problem.column or "") in ratios:
            words = _ratio(name, ratios[name], units, possible=True)
            parts = [label(part).lower() for part in RECIPES[name][1] if part in values]
            text = tr("{ratio} comes to {value}, and must be {span}. Check: {parts}.", **words, parts=", ".join(parts))
            found[_AT[name]] = text
        elif name == "thickness":
            text = tr("Give at least 1/{ratio} of the height. The unit is cm.", ratio=MAX_HEIGHT_OVER_THICKNESS)
            found[name] = text
        elif name in values:
            found[name] = for_readers(problem.sentence)
    return found


def _ratio(name: str, value: float, units: Units, possible: bool = False) -> dict[str, str]:
    quantity = QUANTITIES[name]
    shown = {"MPa": ("MPa", "kgf/cm²"), "mm²": ("m²", "m²")}.get(quantity.unit)
    field = NumberField(name, "", quantity.unit, shown)
    span = field.span(quantity.possible if possible else quantity.usual, units)
    return {"ratio": quantity.symbol, "value": field.amount(value, units), "span": span}
