"""Wall: a form, and the wall's strength and backbone."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from cmw_ml.app.fields import NumberField
from cmw_ml.app.labels import QUANTITY_LABELS
from cmw_ml.app.state import Drifts, Entry, Wall
from cmw_ml.app.visit import Visit
from cmw_ml.errors import InputError, Problem
from cmw_ml.formulas.section import RECIPES
from cmw_ml.house.house import Assumption
from cmw_ml.house.measured_drifts import CurveDrifts
from cmw_ml.house.settings import SETTINGS, HouseSettings
from cmw_ml.house.single_wall import WallAssessment, assess_wall
from cmw_ml.language import mark, tr
from cmw_ml.learning.predictor import Predictor
from cmw_ml.quantities import QUANTITIES
from cmw_ml.reporting.house import wall_grids
from cmw_ml.reporting.house.backbone_plots import plot_backbones
from cmw_ml.reporting.house.figures import figure_uri
from cmw_ml.reporting.house.wall_sketch import plot_wall

_METRES, _CM, _STRESS = ("m", "m"), ("cm", "cm"), ("MPa", "kgf/cm²")
#: Each field's units, and its text in the made-up example.
_GROUPS: dict[str, dict[str, tuple[tuple[str, str] | None, str]]] = {
    mark("Size and load"): {
        "height": (_METRES, "2.4"),
        "length": (_METRES, "3"),
        "thickness": (_CM, "13"),
        "axial_load": (("kN", "tf"), "90"),
    },
    mark("Masonry"): {"tau_m0": (_STRESS, "0.65"), "f_m": (_STRESS, "5.5")},
    mark("Tie columns"): {
        "column_width": (_CM, "20"),
        "column_depth": (_CM, ""),
        "column_count": (None, "2"),
        "column_steel_area": (("cm²", "cm²"), "5.16"),
        "f_c": (_STRESS, "21"),
        "f_y": (_STRESS, "420"),
    },
}
_OWN_INPUTS, _BACKBONE = mark("Your predictor's own inputs"), mark("Backbone")
_DRIFTS = {"peak_drift": mark("Drift at the peak"), "ultimate_drift": mark("Ultimate drift")}
_REQUIRED = ("height", "length", "thickness", "axial_load")


def _groups(predictor: Predictor) -> dict[str, list[NumberField]]:
    needed = {*_REQUIRED, *predictor.inputs, *(["column_width"] if "am_over_at" in predictor.inputs else [])}
    needed |= {"column_width", "column_steel_area"} if "r" in predictor.inputs else set()

    def field(name: str, shown: tuple[str, str] | None = None) -> NumberField:
        if (quantity := QUANTITIES.get(name)) is None:
            return NumberField(name, name, predictor.input_units.get(name, ""), required=True)
        label, limits = tr(QUANTITY_LABELS[name]), quantity.possible
        return NumberField(
            name, label, quantity.unit, shown, limits, name in needed, quantity.may_be_zero, quantity.symbol
        )

    groups = {title: [field(name, shown) for name, (shown, _) in own.items()] for title, own in _GROUPS.items()}
    known = {*RECIPES, *(each.name for fields in groups.values() for each in fields)}
    if own_inputs := [field(name) for name in predictor.inputs if name not in known]:
        groups[_OWN_INPUTS] = own_inputs
    drifts = [
        NumberField(name, tr(words), "", ("%", "%"), SETTINGS[name].limits, True) for name, words in _DRIFTS.items()
    ]
    return groups | {_BACKBONE: drifts}


def _example(visit: Visit, _: str = "") -> None:
    texts = {name: text for group in _GROUPS.values() for name, (_, text) in group.items()}
    texts |= {name: f"{100 * getattr(HouseSettings, name):g}" for name in _DRIFTS}
    visit.state.wall = Wall(fields={name: Entry(text=text) for name, text in texts.items()})


def take_drifts(visit: Visit, drifts: Drifts) -> None:
    if not visit.state.wall.fields:
        _example(visit)
    visit.state.drifts = drifts
    visit.state.wall.fields |= {name: Entry(text=text) for name, text in drifts.texts.items()}


def inputs(visit: Visit) -> str:
    if not visit.state.wall.fields:
        _example(visit)
    predictor = visit.store.starting_predictor
    with suppress(InputError):  # The results say that it is gone.
        predictor = visit.predictor
    return visit.render("wall_inputs.html", groups=_groups(predictor), backbone=_BACKBONE, blank=Entry())


def results(visit: Visit) -> str:
    predictor, wall, units = visit.predictor, visit.state.wall, visit.state.units
    fields = {field.name: field for group in _groups(predictor).values() for field in group}
    values, faults = {}, {}
    for name, field in fields.items():
        try:
            if (value := field.value(wall.fields.get(name, Entry()), units)) is not None:
                values[name] = value
        except InputError as error:
            faults[name] = str(error)
    drifts = {name: values.pop(name) for name in _DRIFTS if name in values}
    if len(drifts) == 2 and drifts["ultimate_drift"] <= drifts["peak_drift"]:
        faults["ultimate_drift"] = tr("Give more than the drift at the peak.")
    if not faults:
        try:
            settings = HouseSettings(coupling=wall.coupling, unit_material=wall.unit_material, **drifts)  # type: ignore[arg-type]
            return _show(visit, assess_wall({"specimen": tr("this wall"), **values}, predictor, settings))
        except InputError as error:
            if not (faults := _at_fields(error, list(values))):
                raise
    targets = {}
    for name, remedy in faults.items():
        targets[f"{fields[name].label}: {remedy}"] = target = f"field-{list(fields).index(name)}"
        visit.mark(target, remedy)
    return visit.refusal(InputError(problems=map(Problem, targets)), targets)


def _at_fields(error: InputError, given: list[str]) -> dict[str, str]:
    """A fault of a derived ratio is marked at the first of its parts."""
    faults = {}
    for problem in error.problems:
        parts = (problem.column, *RECIPES.get(problem.column or "", ("", ()))[1])
        parts = ("column_width",) if problem.column == "am_over_at" else parts
        if name := next((part for part in parts if part in given), None):
            faults[name] = problem.sentence
    return faults


def _show(visit: Visit, result: WallAssessment) -> str:
    units, backbone = visit.state.units, result.backbone
    sketch = figure_uri(partial(plot_wall, result.wall, units=units), (3.6, 2.8), margins=(0, 0, 0, 0))
    plot, assumptions = "", []
    if backbone:
        draw: Callable[..., object] = partial(plot_backbones, backbone.table, units=units, legend=False)
        plot, assumptions = figure_uri(draw, (3.9, 2.8), margins=(0.6, 0.45, 0.1, 0.1)), list(backbone.assumptions)
        if measured := _measured(visit):
            assumptions.insert(0, Assumption(measured.basis, ""))
    return visit.render(
        "wall_results.html",
        result=result,
        predictor=visit.predictor,
        cautions=[*result.cautions, *_drift_cautions(visit)],
        grids=wall_grids,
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


ACTIONS = {"example": _example}
