"""Which model to use, and what must be said about it, from the comparison table."""

from dataclasses import replace

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.learning.models import BASELINE
from cmw_ml.learning.validation import findings
from cmw_ml.learning.validation.findings import Finding
from cmw_ml.learning.validation.scores import OWN, strictest_protocol
from cmw_ml.messages.phrases import listing
from cmw_ml.old_names import released_names

__getattr__ = released_names(__name__)  # The names that a release had here, and that have moved.

MIN_GROUPS = 5  # A bootstrap of fewer campaigns cannot tell a gap from noise.


def deciding_scores(comparison: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the strictest protocol by name, lowest MAE first.

    A formula that lacks some walls comes last.
    """
    rows = comparison[comparison["protocol"] == strictest_protocol(comparison)]
    rows = rows.assign(walls=rows.get("walls", 0))
    rows = rows.set_index("name").sort_values("mae", kind="stable")
    has_all_walls = on_all_walls(rows)
    return pd.concat([rows[has_all_walls], rows[~has_all_walls]])


def on_all_walls(scores: pd.DataFrame) -> pd.Series:
    """Return which rows were scored on every wall. Only those can be ranked against one another."""
    return scores["walls"] == scores["walls"].max()


def paired_errors(comparison: pd.DataFrame, same_walls: pd.DataFrame | None, model: str) -> pd.DataFrame:
    """Return each formula's `kind`, `walls` and `mae`, with the model's MAE on those walls as `model_mae`."""
    scores = deciding_scores(comparison)
    rivals = scores.loc[scores["kind"] != "model", ["kind", "walls", "mae"]]
    model_mae = pd.Series(scores.loc[model, "mae"], scores.index)
    rivals = rivals.assign(model_mae=model_mae.where(on_all_walls(scores)))
    if same_walls is not None and len(same_walls):
        is_deciding = same_walls["protocol"] == strictest_protocol(comparison)
        rows = same_walls[is_deciding & (same_walls["name"] == model)]
        rivals["model_mae"] = rivals["model_mae"].fillna(rows.set_index("walls_of")["mae"])
    return rivals


def choose_model(comparison: pd.DataFrame, pinned: str | None = None) -> str:
    """Return the pinned model, or the learned model with the lowest MAE."""
    scores = deciding_scores(comparison)
    models = scores.index[scores["kind"] == "model"]
    if pinned is not None and pinned not in models:
        raise InputError(f"train.model is {pinned!r}, which was not evaluated. Choose {listing(models, last='or')}.")
    return pinned or str(models.drop(BASELINE)[0])


def clearly_beats_mean(scores: pd.Series) -> bool:
    """Return whether a model's lead over the mean is beyond the noise, on enough campaigns to tell."""
    return bool(scores["mae_minus_mean_high"] < 0 and scores["bootstrap_groups"] >= MIN_GROUPS)


def is_predictable(comparison: pd.DataFrame) -> bool:
    """Return False if the table shows that no model predicts its target better than the mean does.

    With too few campaigns to tell a lead from noise, any lead counts here. It is then doubted as a weakness.
    """
    scores = deciding_scores(comparison).drop(BASELINE)
    models = scores[scores["kind"] == "model"]
    has_too_few = models["bootstrap_groups"] < MIN_GROUPS
    return bool(((models["mae_minus_mean_high"] < 0) | (has_too_few & (models["mae_minus_mean"] < 0))).any())


def find_weaknesses(
    comparison: pd.DataFrame, model: str, simulated: bool, same_walls: pd.DataFrame | None = None, unit: str = "MPa"
) -> list[Finding]:
    """Return where the model fails to beat the mean or a formula. Whoever predicts with it is told."""
    scores = deciding_scores(comparison)
    own = scores.loc[model]
    about_model = Finding("", model, strictest_protocol(comparison), float(own["mae"]), unit)

    found = []
    if not clearly_beats_mean(own):
        mean = {BASELINE: float(scores.loc[BASELINE, "mae"])}
        campaigns = int(own["bootstrap_groups"])
        found.append(replace(about_model, kind=_doubt_against_mean(own), rivals=mean, number=campaigns))

    better = paired_errors(comparison, same_walls, model).query("mae <= model_mae")
    losses = _losses(about_model, better, own["walls"])
    if losses and simulated:
        losses[-1] = replace(losses[-1], simulated=True)
    return found + losses


def _doubt_against_mean(scores: pd.Series) -> str:
    """Return the kind of weakness of a model that does not clearly beat the mean."""
    if scores["mae_minus_mean"] >= -1e-12:
        return findings.NO_BETTER_THAN_MEAN
    if scores["bootstrap_groups"] < MIN_GROUPS:
        return findings.TOO_FEW_CAMPAIGNS
    return findings.WITHIN_THE_NOISE


def _losses(about_model: Finding, better: pd.DataFrame, walls: int) -> list[Finding]:
    """Return one finding for the better published formulas that have all walls, and one for each other formula."""
    losses = []
    is_published_on_all = (better["kind"] != OWN) & (better["walls"] == walls)
    if is_published_on_all.any():
        rivals = better.loc[is_published_on_all, "mae"].to_dict()
        losses.append(replace(about_model, kind=findings.LOSES_TO_PUBLISHED, rivals=rivals))
    for name, row in better[~is_published_on_all].iterrows():
        loss = replace(
            about_model,
            kind=findings.LOSES_ON_SHARED_WALLS,
            mae=float(row["model_mae"]),
            rivals={str(name): float(row["mae"])},
            rival_is_own=bool(row["kind"] == OWN),
            number=int(row["walls"]),
        )
        losses.append(loss)
    return losses


def weaknesses(
    comparison: pd.DataFrame, model: str, simulated: bool, same_walls: pd.DataFrame | None = None
) -> list[str]:
    """Return the findings of `find_weaknesses` as sentences."""
    return [str(finding.message()) for finding in find_weaknesses(comparison, model, simulated, same_walls)]


def find_selection(comparison: pd.DataFrame, model: str, pinned: bool) -> Finding:
    """Return how the predictor was selected, since a choice by score makes that score optimistic."""
    if pinned:
        return Finding(findings.PINNED, model)
    learned = int((deciding_scores(comparison)["kind"] == "model").sum()) - 1
    if learned == 1:
        return Finding(findings.ONLY_MODEL, model)
    return Finding(findings.LOWEST_ERROR, model, strictest_protocol(comparison), number=learned)


def selection_note(comparison: pd.DataFrame, model: str, pinned: bool) -> str:
    """Return the finding of `find_selection` as a sentence."""
    return str(find_selection(comparison, model, pinned).sentence(model))
