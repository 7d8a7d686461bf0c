"""Which model to use, and what must be said about it, from the comparison table."""

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.learning.models import BASELINE
from cmw_ml.learning.validation.scores import OWN, strictest_protocol
from cmw_ml.messages.language import retell, tr, tr_later
from cmw_ml.messages.message import Message, Topic, joined
from cmw_ml.messages.phrases import listing, quoted

MIN_GROUPS = 5  # A bootstrap of fewer campaigns cannot tell a gap from noise.
WHERE = {RANDOM: "on random folds", BY_CAMPAIGN: "on unseen campaigns"}
GENERATOR_NOTE = tr_later(
    "Simulated walls favour their generator, which in our simulation is Eq. 8 (marques_lourenco_2010), "
    "so the ranking is no evidence about any formula or model."
)
#: What `weaknesses` writes, which a predictor stores in English.
_STORED = (
    tr_later("{model} does not beat predicting the mean on random folds: MAE {own} MPa against {mean}."),
    tr_later("{model} does not beat predicting the mean on unseen campaigns: MAE {own} MPa against {mean}."),
    tr_later(
        "{model} does not clearly beat the mean on random folds: MAE {own} MPa against {mean}, "
        "from only {number} campaigns."
    ),
    tr_later(
        "{model} does not clearly beat the mean on unseen campaigns: MAE {own} MPa against {mean}, "
        "from only {number} campaigns."
    ),
    tr_later(
        "{model} does not clearly beat the mean on random folds: MAE {own} MPa against {mean}, a gap within the noise."
    ),
    tr_later(
        "{model} does not clearly beat the mean on unseen campaigns: MAE {own} MPa against {mean}, "
        "a gap within the noise."
    ),
    tr_later("{model} (MAE {own} MPa) does not beat the published {rivals} on random folds."),
    tr_later("{model} (MAE {own} MPa) does not beat the published {rivals} on unseen campaigns."),
    tr_later("{model} (MAE {own} MPa) does not beat {rival} ({other}) on the {number} walls that both have."),
)


def deciding_scores(comparison: pd.DataFrame) -> pd.DataFrame:
    """The rows of the strictest protocol by name, lowest MAE first. A formula that lacks some walls comes last."""
    rows = comparison[comparison["protocol"] == strictest_protocol(comparison)]
    rows = rows.assign(walls=rows.get("walls", 0)).set_index("name").sort_values("mae", kind="stable")
    return pd.concat([rows[on_all_walls(rows)], rows[~on_all_walls(rows)]])


def on_all_walls(scores: pd.DataFrame) -> pd.Series:
    """Only these rows' scores can be ranked against one another."""
    return scores["walls"] == scores["walls"].max()


def paired_errors(comparison: pd.DataFrame, same_walls: pd.DataFrame | None, model: str) -> pd.DataFrame:
    """For each formula and code: its `kind`, `walls` and `mae`, and the model's MAE on those walls, `model_mae`."""
    scores = deciding_scores(comparison)
    rivals = scores.loc[scores["kind"] != "model", ["kind", "walls", "mae"]]
    rivals = rivals.assign(model_mae=pd.Series(scores.loc[model, "mae"], scores.index).where(on_all_walls(scores)))
    if same_walls is not None and len(same_walls):
        rows = same_walls[(same_walls["protocol"] == strictest_protocol(comparison)) & (same_walls["name"] == model)]
        rivals["model_mae"] = rivals["model_mae"].fillna(rows.set_index("walls_of")["mae"])
    return rivals


def choose_model(comparison: pd.DataFrame, pinned: str | None = None) -> str:
    """The pinned model, or the learned model with the lowest MAE."""
    scores = deciding_scores(comparison)
    models = scores.index[scores["kind"] == "model"]
    if pinned is not None and pinned not in models:
        raise InputError(f"train.model is {pinned!r}, which was not evaluated. Choose {listing(models, last='or')}.")
    return pinned or str(models.drop(BASELINE)[0])


def clearly_beats_mean(scores: pd.Series) -> bool:
    return bool(scores["mae_minus_mean_high"] < 0 and scores["bootstrap_groups"] >= MIN_GROUPS)


def weaknesses(
    comparison: pd.DataFrame, model: str, simulated: bool, same_walls: pd.DataFrame | None = None
) -> list[str]:
    """Where the model fails to beat the mean or a formula. Whoever predicts with it is told."""
    scores, where = deciding_scores(comparison), WHERE[strictest_protocol(comparison)]
    own, sentences = scores.loc[model], []
    against_mean = f"MAE {own['mae']:.3f} MPa against {scores.loc[BASELINE, 'mae']:.3f}"
    if own["mae_minus_mean"] >= -1e-12:
        sentences.append(f"{model} does not beat predicting the mean {where}: {against_mean}.")
    elif not clearly_beats_mean(own):
        few = own["bootstrap_groups"] < MIN_GROUPS
        doubt = f"from only {own['bootstrap_groups']} campaigns" if few else "a gap within the noise"
        sentences.append(f"{model} does not clearly beat the mean {where}: {against_mean}, {doubt}.")
    better, losses = paired_errors(comparison, same_walls, model).query("mae <= model_mae"), []
    published = (better["kind"] != OWN) & (better["walls"] == own["walls"])
    if published.any():
        rivals = listing(f"{name} ({mae:.3f})" for name, mae in better.loc[published, "mae"].items())
        losses.append(f"{model} (MAE {own['mae']:.3f} MPa) does not beat the published {rivals} {where}.")
    losses += [
        f"{model} (MAE {row['model_mae']:.3f} MPa) does not beat {quoted(name) if row['kind'] == OWN else name} "
        f"({row['mae']:.3f}) on the {row['walls']} walls that both have."
        for name, row in better[~published].iterrows()
    ]
    if losses and simulated:
        losses[-1] += f" {GENERATOR_NOTE}"
    return sentences + losses


def retell_weakness(stored: str) -> str:
    """One of `weaknesses`, in the reader's language. Any other text stays as it is."""
    sentence = stored.removesuffix(f" {GENERATOR_NOTE}")
    if (told := retell(sentence, _STORED)) != sentence:
        told = Message(told).with_values(lambda rivals: listing(rivals.rsplit(" and ", 1)))
    return Message(joined([told, "" if sentence == stored else tr(GENERATOR_NOTE)]), topic=Topic.WEAKNESS)


def selection_note(comparison: pd.DataFrame, model: str, pinned: bool) -> str:
    if pinned:
        return f"{model} was pinned in the settings. If that was for its score, the score is slightly optimistic."
    rivals = int((deciding_scores(comparison)["kind"] == "model").sum()) - 1
    if rivals == 1:
        return f"{model} is the only learned model that was evaluated."
    return (
        f"{model} was chosen from {rivals} learned models for its lowest MAE "
        f"{WHERE[strictest_protocol(comparison)]}, so its score is slightly optimistic."
    )
