"""Wall: a form, and the wall's strength and backbone."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from cmw_ml.app.fields import NumberField
from cmw_ml.app.labels import QUANTITY_LABELS
from cmw_ml.app.state import Drifts, Entry, Wall
from cmw_ml.app.views import wall_words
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
    mark("For Peru's code"): {
        "shear_demand": (("kN", "tf"), ""),
        "moment_demand": (("kN·m", "tf·m"), ""),
        "alpha_e070": (None, ""),
    },
}
_LEFT_OUT, _NO_FLEXURE = mark("Blank: what needs it is left out"), mark("Blank: flexure is not checked")
_BLANK = {
    "f_m": mark("Blank: no backbone"),
    "column_depth": mark("Blank: the thickness"),
    "column_count": mark("Blank: 2"),
    "column_steel_area": _NO_FLEXURE,
    "f_y": _NO_FLEXURE,
    "shear_demand": mark("Optional; with Me"),
    "moment_demand": mark("Optional; with Ve"),
    "alpha_e070": mark("Blank: Ve·L/Me, or else L/H"),
}
_OWN_INPUTS, _BACKBONE = mark("Your predictor's own inputs"), mark("Backbone")
_DRIFTS = {"peak_drift": mark("Drift at the peak"), "ultimate_drift": mark("Ultimate drift")}
_CODE_SYMBOLS = {"tau_m0": "τm0, v'm"}  # The paper's, then the codes'.
_REQUIRED = ("height", "length", "thickness", "axial_load")


def _groups(predictor: Predictor) -> dict[str, list[NumberField]]:
    needed = {*_REQUIRED, *predictor.inputs, *(["column_width"] if "am_over_at" in predictor.inputs else [])}
    needed |= {"column_width", "column_steel_area"} if "r" in predictor.inputs else set()

    def field(name: str, shown: tuple[str, str] | None = None) -> NumberField:
        if (quantity := QUANTITIES.get(name)) is None:
            return NumberField(name, name, predictor.input_units.get(name, ""), required=True)
        return NumberField(
            name,
            tr(QUANTITY_LABELS[name]),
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
    if (own_inputs := [field(name) for name in predictor.inputs if name not in known]) or predictor.words:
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
    return visit.render(
        "wall_inputs.html",
        groups=_groups(predictor),
        kinds=predictor.words,
        own_inputs=_OWN_INPUTS,
        backbone=_BACKBONE,
        blank=Entry(),
    )


def results(visit: Visit) -> str:
    predictor, wall, units = visit.predictor, visit.state.wall, visit.state.units
    fields = {field.name: field for group in _groups(predictor).values() for field in group}
    ids = {name: f"field-{at}" for at, name in enumerate(fields)}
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
    if unchosen := [name for name, kinds in predictor.words.items() if wall.words.get(name) not in kinds]:
        ids |= {name: f"kind-{at}" for at, name in enumerate(predictor.words)}
        faults |= dict.fromkeys(unchosen, tr("Choose one from the list."))
    if not faults:
        kinds = {name: wall.words[name] for name in predictor.words}
        try:
            settings = HouseSettings(coupling=wall.coupling, unit_material=wall.unit_material, **drifts)  # type: ignore[arg-type]
            result = assess_wall({"specimen": wall_words.NAME, **values, **kinds}, predictor, settings)
        except InputError as error:
            if not (faults := wall_words.faults(error, values, units)):
                raise
        else:
            doubts = wall_words.doubts(values, fields, units)
            visit.doubts = {ids[name]: text for name, text in doubts.items()}
            listed = [f"{fields[name].label}. {text}" for name, text in doubts.items()]
            return _show(visit, result, listed or list(result.reading_cautions))
    targets = {}
    for name, remedy in faults.items():
        targets[f"{fields[name].label if name in fields else name}: {remedy}"] = ids[name]
        visit.mark(ids[name], remedy)
    return visit.refusal(InputError(problems=map(Problem, targets)), targets)


def _show(visit: Visit, result: WallAssessment, doubts: list[str]) -> str:
    units, backbone = visit.state.units, result.backbone
    sketch = figure_uri(partial(plot_wall, result.wall, units=units), (3.6, 2.8), margins=(0, 0, 0, 0))
    plot, assumptions = "", []
    if backbone:
        draw: Callable[..., object] = partial(plot_backbones, backbone.table, units=units, legend=False)
        plot = figure_uri(draw, (3.9, 2.8), margins=(0.6, 0.45, 0.1, 0.1))
        assumptions = [Assumption(wall_words.plain(each.text), each.mark) for each in backbone.assumptions]
        if measured := _measured(visit):
            assumptions.insert(0, Assumption(measured.basis, ""))
    return visit.render(
        "wall_results.html",
        result=result,
        predictor=visit.predictor,
        cautions=[*map(wall_words.plain, result.cautions), *doubts, *_drift_cautions(visit)],
        comparison_cautions=[wall_words.plain(text) for text in result.comparison_cautions],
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
