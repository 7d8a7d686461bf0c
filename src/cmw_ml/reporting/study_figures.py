"""The study's figures. Each carries a caption that says what walls it shows."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cmw_ml.formulas.codes import CODES
from cmw_ml.learning.description import describe_scores
from cmw_ml.learning.folds import RANDOM
from cmw_ml.learning.models import ANCHORED, BASELINE
from cmw_ml.learning.sensitivity import METHODS
from cmw_ml.learning.verdict import WHERE, deciding_scores
from cmw_ml.quantities import TARGET
from cmw_ml.reporting import campaign_plots, plots
from cmw_ml.reporting.results import Results
from cmw_ml.reporting.style import GREY, caption, figure_bytes, house_style, panels

_GENERATOR = " Eq. 8 generated them, so the ranking is no evidence."


def _caption(figure: Figure, results: Results, text: str, ranking: bool = False) -> Figure:
    provenance = results.provenance
    generator = _GENERATOR if ranking and provenance.simulated else ""
    caption(figure, f"{provenance.label}.{generator} {text}")
    return figure


def _nothing(results: Results, reason: str) -> Figure:
    """Every study writes every figure, so that none of an earlier study is left beside its results."""
    return _caption(Figure((7, 0.7), layout="constrained"), results, reason)


def _observed(results: Results) -> str:
    return "Simulated" if results.provenance.simulated else "Test"


def _featured(results: Results) -> list[str]:
    """The predictor, beside the two models that the paper shows."""
    names = [name for name in results.metrics[RANDOM] if name != BASELINE]
    return [name for name in dict.fromkeys([results.predictor.model, "regression", "svm"]) if name in names] or names[
        :1
    ]


def _scores_line(scores: dict[str, float | None]) -> str:
    return describe_scores(scores, unit="", middle="\n")


def _first_run(results: Results, model: str, protocol: str, ax: Axes) -> None:
    predicted = results.left_out(model, protocol)
    plots.plot_fit(results.walls[TARGET], predicted, ax, _observed(results), **plots.PROTOCOL_STYLES[protocol])


def relationships(results: Results) -> Figure:
    """The paper's Fig. 7."""
    columns = [*results.inputs, TARGET]
    figure, axes = panels(len(columns) ** 2, len(columns), (1.05, 1.0))
    plots.plot_relationships(results.walls, columns, np.array(axes, dtype=object).reshape(len(columns), -1))
    return _caption(figure, results, "Each variable against each other; histograms on the diagonal.")


def fits_and_importance(results: Results) -> Figure:
    """The paper's Fig. 8."""
    models = [name for name in ("regression", "svm") if name in results.metrics[RANDOM]] or _featured(results)
    figure, axes = panels(len(models) + 1, 3, (2.9, 3.2))
    for model, ax in zip(models, axes, strict=False):
        _first_run(results, model, RANDOM, ax)
        ax.set_title(f"{model}\n{_scores_line(results.metrics[RANDOM][model])}", fontsize=8)
    plots.plot_importance(results.importance, models, ax=axes[-1])
    return _caption(figure, results, "Random folds: points of the first run, scores of all runs; errors in MPa.")


def formulas(results: Results) -> Figure:
    """The paper's Fig. 9, for the formulas and codes."""
    scores = deciding_scores(results.comparison)
    names = [name for name in results.formula_predictions if name in scores.index]
    if not names:
        return _nothing(results, "No published formula or code has its inputs in this table.")
    figure, axes = panels(len(names), 3 if len(names) <= 9 else 4, (2.4, 2.85))
    for name, ax in zip(names, axes, strict=True):
        plots.plot_fit(results.walls[TARGET], results.formula_predictions[name], ax, _observed(results), color=GREY)
        mark = "*" if name in CODES and not CODES[name].read_in_official_text else ""
        ax.set_title(f"{name}{mark}\n{_scores_line(scores.loc[name].to_dict())}", fontsize=8)
    unchecked = " *Not checked against the official text." if any("*" in ax.get_title() for ax in axes) else ""
    return _caption(
        figure, results, f"Points below the line are overestimated; errors in MPa.{unchecked}", ranking=True
    )


def models(results: Results) -> Figure:
    """The paper's Fig. 9, for the models under both protocols."""
    names = list(results.metrics[RANDOM])
    figure, axes = panels(len(names), 4, (2.4, 3.15))
    for name, ax in zip(names, axes, strict=True):
        lines = [name]
        for protocol, scores in results.metrics.items():
            _first_run(results, name, protocol, ax)
            lines.append(f"{'●' if protocol == RANDOM else '▲'} {_scores_line(scores[name])}")
        ax.set_title("\n".join(lines), fontsize=8)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, markerscale=1.6)
    return _caption(
        figure, results, "Out-of-fold points of the first run, scores of all runs; errors in MPa.", ranking=True
    )


def scores(results: Results) -> Figure:
    figure, (ax,) = panels(1, 1, (6.6, 0.9 + 0.22 * results.comparison["name"].nunique()))
    plots.plot_scores(results.comparison, ax)
    return _caption(figure, results, f"Ranked {WHERE[results.protocol]}.", ranking=True)


def importance(results: Results) -> Figure:
    figure, axes = panels(2, 2, (3.6, 3.3), sharex=True)
    for method, ax in zip(METHODS, axes, strict=True):
        plots.plot_importance(results.importance, _featured(results), method, ax)
    axes[0].set_xlim(0, 1.05 * max(0.1, *(ax.dataLim.xmax for ax in axes)))
    return _caption(figure, results, "Share of the variance of the prediction, with 95 % t intervals over the runs.")


def response(results: Results) -> Figure:
    names = [name for name in results.inputs if name in set(results.response["input"])] or results.inputs
    figure, axes = panels(len(names), 4, (2.1, 2.1), sharey=True)
    for at, (name, ax) in enumerate(zip(names, axes, strict=True)):
        plots.plot_response(results.response, name, _featured(results), ax).yaxis.label.set_visible(at % 4 == 0)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return _caption(figure, results, "Mean prediction over the walls as one input moves through its range.")


def residuals(results: Results) -> Figure:
    figure, axes = panels(len(results.inputs), 4, (2.1, 2.1), sharey=True)
    predicted = results.left_out(results.predictor.model)
    for at, (name, ax) in enumerate(zip(results.inputs, axes, strict=True)):
        plots.plot_residuals(results.walls, predicted, name, ax, _observed(results))
        ax.yaxis.label.set_visible(at % 4 == 0)
    return _caption(figure, results, f"Residuals of {results.predictor.model} {WHERE[results.protocol]}.")


def coverage(results: Results) -> Figure:
    figure, (ax,) = panels(1, 1, (7.5, 3.2))
    plots.plot_coverage(results.interval_predictions, ax, _observed(results))
    level = 100 * results.predictor.record.coverage["level"]
    chosen = set(results.interval_predictions.get("model", ()))
    whose = "the model chosen for each fold" if len(chosen) > 1 else next(iter(chosen), results.predictor.model)
    return _caption(figure, results, f"{level:g} % intervals of {whose} {WHERE[results.protocol]}.")


def campaigns(results: Results) -> Figure:
    if not results.scatter:
        return _nothing(results, "The scatter between campaigns is not estimated.")
    figure, (ax,) = panels(1, 1, (6.6, 1.2 + 0.17 * min(results.provenance.campaigns, 30)))
    campaign_plots.plot_campaigns(results.walls, results.left_out(ANCHORED), ax, _observed(results))
    return _caption(figure, results, "The anchored model, with each campaign left out in turn.")


def local_tests(results: Results) -> Figure:
    if results.local_tests.empty:
        return _nothing(results, "The worth of a local test is not estimated.")
    figure, axes = panels(2, 2, (3.6, 3.0))
    for column, ax in zip(("mae", "coverage"), axes, strict=True):
        campaign_plots.plot_local_tests(results.local_tests, column, ax, results.predictor.record.coverage["level"])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    walls = results.local_tests["walls"].iloc[0]
    return _caption(figure, results, f"The {walls} in campaigns of four or more.", ranking=True)


FIGURES: tuple[Callable[[Results], Figure], ...] = (
    *(relationships, fits_and_importance, formulas, models, scores),
    *(importance, response, residuals, coverage, campaigns, local_tests),
)


def render_figures(results: Results) -> dict[str, bytes]:
    """Every figure as PNG and SVG, by file name."""
    files: dict[str, bytes] = {}
    for draw in FIGURES:
        with house_style():
            figure = draw(results)
        files |= {f"{draw.__name__}.{kind}": figure_bytes(figure, kind) for kind in ("png", "svg")}
    return files
