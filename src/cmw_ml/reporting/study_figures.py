"""The study's figures. Each carries a caption that says what walls it shows."""

import math
from collections.abc import Callable, Container

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from cmw_ml.formulas.codes import CODES
from cmw_ml.learning.explanation.sensitivity import METHODS
from cmw_ml.learning.folds import RANDOM
from cmw_ml.learning.models import ANCHORED, BASELINE, EQUATION
from cmw_ml.learning.parallel import run_all
from cmw_ml.learning.validation.findings import WHERE
from cmw_ml.learning.validation.verdict import deciding_scores
from cmw_ml.quantities import QUANTITIES
from cmw_ml.reporting import campaign_plots, plots
from cmw_ml.reporting.names import in_sentence, readable
from cmw_ml.reporting.results import Results
from cmw_ml.reporting.style import DPI, GREY, caption, figure_bytes, house_style, panels, plain

_GENERATOR = " They favour their generator, so the ranking is no evidence."


def _caption(figure: Figure, results: Results, text: str, ranking: bool = False) -> Figure:
    """Return the figure with its caption, which starts by saying what the walls are."""
    provenance = results.provenance
    generator = _GENERATOR if ranking and provenance.simulated else ""
    figure.set_label(f"{provenance.label}.{generator} {text}")
    caption(figure, str(figure.get_label()))
    if figure.axes and figure.get_layout_engine() is None:
        lines = figure.get_suptitle().count("\n") + 1
        figure.subplots_adjust(top=1 - (0.5 + 0.15 * lines) / figure.get_figheight())
    return figure


def _squares(count: int, columns: int, legend: bool = False) -> tuple[Figure, list[Axes]]:
    """Panels for scatter plots. Their margins are known, in inches, and a layout engine is slow on so many."""
    columns = min(columns, count)
    rows, bottom = math.ceil(count / columns), 0.85 if legend else 0.55
    width, height = 2.35 * columns + 0.45, 2.45 * rows + bottom + 0.25
    figure = Figure((width, height))
    figure.subplots_adjust(left=0.7 / width, right=1 - 0.25 / width, bottom=bottom / height, wspace=0.27, hspace=0.32)
    axes = [figure.add_subplot(rows, columns, at + 1) for at in range(count)]
    for at, ax in enumerate(axes):
        ax.xaxis.set_label_coords(0.5, -0.16)
        ax.yaxis.set_label_coords(-0.22, 0.5)
        ax.xaxis.label.set_visible(at + columns >= count)
        ax.yaxis.label.set_visible(at % columns == 0)
    return figure, axes


def _nothing(results: Results, reason: str) -> Figure:
    """Every study writes every figure, so that none of an earlier study is left beside its results."""
    return _caption(Figure((7, 0.7)), results, reason)


def _featured(results: Results) -> list[str]:
    """Return the predictor, and the two models that the paper shows."""
    names = [name for name in results.metrics[RANDOM] if name != BASELINE]
    featured = [name for name in dict.fromkeys([results.predictor.model, "regression", "svm"]) if name in names]
    return featured or names[:1]


def _title(ax: Axes, name: str, mark: str = "", own: Container[str] = ()) -> None:
    ax.set_title(plain(readable(name, own)) + mark, y=1)  # A given height spares Matplotlib a search at each pass.


def _first_run(results: Results, model: str, protocol: str, ax: Axes) -> None:
    predicted = results.left_out(model, protocol)
    tested = results.walls[results.target.name]
    plots.plot_fit(tested, predicted, ax, results.observed, results.columns, **plots.PROTOCOL_STYLES[protocol])


def fit(results: Results) -> Figure:
    """Return the report's first figure: the equation and the predictor against the tests."""
    names = [name for name in dict.fromkeys([EQUATION, results.predictor.model]) if name in results.metrics[RANDOM]]
    figure, axes = panels(len(names), 2, (3.4, 3.5) if len(names) > 1 else (4.2, 4.4))
    for name, ax in zip(names, axes, strict=True):
        _first_run(results, name, results.protocol, ax)
        ax.locator_params(nbins=6)
        _title(ax, name)
    return _caption(figure, results, f"Predictions {WHERE[results.protocol]}. Points below the line are overestimated.")


def relationships(results: Results) -> Figure:
    """The paper's Fig. 7."""
    columns = [*results.inputs, results.target.name]
    # The margins are known, in inches, and a layout engine is slow on so many panels.
    room = 0.0 if set(columns) <= QUANTITIES.keys() else 0.3  # For words, and for names in two lines.
    count, left, bottom, right, top = len(columns), 0.75 + room, 0.55 + room, 0.15, 0.6
    width, height = 1.0 * count + left + right, 0.95 * count + bottom + top
    figure = Figure((width, height))
    margins = {"left": left / width, "right": 1 - right / width, "bottom": bottom / height}
    grid = figure.add_gridspec(count, count, wspace=0.14, hspace=0.14, **margins)
    axes = np.full((count, count), None)
    for row in range(count):
        for column in range(row + 1):
            axes[row, column] = figure.add_subplot(grid[row, column])
    plots.plot_relationships(results.walls, columns, axes, results.columns)
    return _caption(figure, results, "Each variable against each other; histograms on the diagonal.")


def fits_and_importance(results: Results) -> Figure:
    """The paper's Fig. 8."""
    models = [name for name in ("regression", "svm") if name in results.metrics[RANDOM]] or _featured(results)
    figure, axes = panels(len(models) + 1, 3, (2.9, 3.2))
    for model, ax in zip(models, axes, strict=False):
        _first_run(results, model, RANDOM, ax)
        _title(ax, model)
    plots.plot_importance(results.importance, models, ax=axes[-1], records=results.columns)
    return _caption(figure, results, "Random folds: out-of-fold points of the first run.")


def formulas(results: Results) -> Figure:
    """The paper's Fig. 9, for the formulas and codes."""
    scores = deciding_scores(results.comparison)
    names = [name for name in results.formula_predictions if name in scores.index]
    if not names:
        return _nothing(results, "No formula or code applies to this table.")
    tested = results.walls[results.target.name]
    figure, axes = _squares(len(names), 3 if len(names) <= 9 else 4)
    for name, ax in zip(names, axes, strict=True):
        plots.plot_fit(tested, results.formula_predictions[name], ax, results.observed, results.columns, color=GREY)
        mark = "*" if name in CODES and not CODES[name].read_in_official_text else ""
        lacking = results.formula_predictions[name].isna()
        mark += f" ({(~lacking).sum()} walls)" if lacking.any() else ""
        _title(ax, name, mark, results.own_formulas)
    starred = any(name in CODES and not CODES[name].read_in_official_text for name in names)
    unchecked = " *Not checked against the official text." if starred else ""
    return _caption(figure, results, f"Points below the line are overestimated.{unchecked}", ranking=True)


def models(results: Results) -> Figure:
    """The paper's Fig. 9, for the models under both protocols."""
    names = list(results.metrics[RANDOM])
    figure, axes = _squares(len(names), 4, legend=True)
    for name, ax in zip(names, axes, strict=True):
        for protocol in results.metrics:
            _first_run(results, name, protocol, ax)
        _title(ax, name)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="lower center", ncols=2, markerscale=1.6)
    return _caption(figure, results, "Out-of-fold points of the first run.", ranking=True)


def scores(results: Results) -> Figure:
    figure, (ax,) = panels(1, 1, (6.6, 0.9 + 0.22 * results.comparison["name"].nunique()))
    plots.plot_scores(results.comparison, ax, results.columns)
    return _caption(figure, results, f"Ranked {WHERE[results.protocol]}.", ranking=True)


def importance(results: Results) -> Figure:
    figure, axes = panels(2, 2, (3.6, 3.3), sharex=True)
    for method, ax in zip(METHODS, axes, strict=True):
        plots.plot_importance(results.importance, _featured(results), method, ax, results.columns)
    axes[0].set_xlim(0, min(1.0, 1.05 * max(0.1, *(ax.dataLim.xmax for ax in axes))))
    return _caption(figure, results, "Share of the variance of the prediction, with 95 % t intervals over the runs.")


def shap(results: Results) -> Figure:
    if results.shap.empty or (model := results.predictor.model) == BASELINE:
        return _nothing(results, "There are no SHAP values for the predictor.")
    figure, (ax,) = panels(1, 1, (6.6, 1.2 + 0.36 * len(results.inputs)))
    plots.plot_shap(results.shap, results.walls, model, ax, results.columns)
    shown = results.shap["wall"].nunique()
    walls = "each wall" if shown == len(results.walls) else f"each of {shown} walls that stand for the table"
    grey = " Categories and missing values are grey." if results.data["words"] or results.data["gaps"] else ""
    return _caption(figure, results, f"SHAP values of {in_sentence(model)}, with a point for {walls}.{grey}")


def response(results: Results) -> Figure:
    names = [name for name in results.inputs if name in set(results.response["input"])] or results.inputs
    figure, axes = panels(len(names), 4, (2.1, 2.1), sharey=True)
    for at, (name, ax) in enumerate(zip(names, axes, strict=True)):
        plots.plot_response(results.response, name, _featured(results), ax, results.columns)
        ax.yaxis.label.set_visible(at % 4 == 0)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return _caption(figure, results, "Mean prediction over the walls as one input moves through its range.")


def residuals(results: Results) -> Figure:
    figure, axes = panels(len(results.inputs), 4, (2.1, 2.1), sharey=True)
    predicted = results.left_out(results.predictor.model)
    for at, (name, ax) in enumerate(zip(results.inputs, axes, strict=True)):
        plots.plot_residuals(results.walls, predicted, name, ax, results.observed, results.columns)
        ax.yaxis.label.set_visible(at % 4 == 0)
    return _caption(figure, results, f"Residuals of {in_sentence(results.predictor.model)} {WHERE[results.protocol]}.")


def coverage(results: Results) -> Figure:
    figure, (ax,) = panels(1, 1, (7.5, 3.2))
    plots.plot_coverage(results.interval_predictions, ax, results.observed, results.columns)
    level = 100 * results.predictor.record.coverage["level"]
    chosen = set(results.interval_predictions.get("model", ()))
    model = next(iter(chosen), results.predictor.model)
    whose = "the model chosen for each fold" if len(chosen) > 1 else in_sentence(model)
    return _caption(figure, results, f"{level:g} % intervals of {whose} {WHERE[results.protocol]}.")


def campaigns(results: Results) -> Figure:
    if not results.scatter:
        return _nothing(results, "The scatter between campaigns is not estimated.")
    figure, (ax,) = panels(1, 1, (6.6, 1.2 + 0.17 * min(results.provenance.campaigns, 30)))
    campaign_plots.plot_campaigns(results.walls, results.left_out(ANCHORED), ax, results.observed, results.columns)
    return _caption(figure, results, "The anchored model, with each campaign left out in turn.")


def local_tests(results: Results) -> Figure:
    """The figure of what a local test is worth, for the `results` of a study."""
    if results.local_tests.empty:
        return _nothing(results, "The worth of a local test is not estimated.")
    figure, axes = panels(2, 2, (3.6, 3.0))
    for column, ax in zip(("mae", "coverage"), axes, strict=True):
        level = results.predictor.record.coverage["level"]
        campaign_plots.plot_local_tests(results.local_tests, column, ax, level, results.columns)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    walls = results.local_tests["walls"].iloc[0]
    return _caption(
        figure, results, f"The worth of local tests, for the {walls} walls in campaigns of four or more.", ranking=True
    )


FIGURES: tuple[Callable[[Results], Figure], ...] = (
    *(fit, relationships, fits_and_importance, formulas, models, scores),
    *(importance, response, shap, residuals, coverage, campaigns, local_tests),
)


def render_figures(results: Results, jobs: int = 1) -> dict[str, bytes]:
    """Return every figure as PNG, SVG and PDF, and its caption as text, by file name.

    The bytes are the same for any number of `jobs`.
    """
    rendered = run_all(_render, [(draw, results) for draw in FIGURES], "Figures", jobs)
    return {name: content for files in rendered for name, content in files.items()}


def _render(draw: Callable[[Results], Figure], results: Results) -> dict[str, bytes]:
    with house_style():
        figure = draw(results)
    # With one renderer at the final resolution, the layout and the PNG measure each text once.
    FigureCanvasAgg(figure)
    figure.set_dpi(DPI)
    files = {kind: figure_bytes(figure, kind) for kind in ("png", "svg")}
    files["txt"] = f"{figure.get_label()}\n".encode()
    if figure.axes:  # A paper sets the caption itself. What the walls are stays inside the figure.
        figure.texts[0].set_text(plain(results.provenance.label))
    files["pdf"] = figure_bytes(figure, "pdf")
    return {f"{draw.__name__}.{kind}": content for kind, content in files.items()}
