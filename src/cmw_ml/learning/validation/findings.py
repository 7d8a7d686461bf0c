"""What a study found about a model, as data: a kind and its values. A finding is worded only where it is shown."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from cmw_ml.learning.folds import BY_CAMPAIGN, RANDOM
from cmw_ml.messages.language import retell, tr, tr_later
from cmw_ml.messages.message import Message, Topic, joined
from cmw_ml.messages.phrases import count, listing, quoted, three_digits
from cmw_ml.systems import CONFINED
from cmw_ml.targets import Target
from cmw_ml.walls.provenance import Provenance

WHERE = {RANDOM: "on random folds", BY_CAMPAIGN: "on unseen campaigns"}
GENERATOR_NOTE = tr_later(
    "Simulated walls favour their generator, which in our simulation is Eq. 8 (marques_lourenco_2010), "
    "so the ranking is no evidence about any formula or model."
)

# The kinds of weakness.
NO_BETTER_THAN_MEAN = "no_better_than_mean"
TOO_FEW_CAMPAIGNS = "too_few_campaigns"
WITHIN_THE_NOISE = "within_the_noise"
LOSES_TO_PUBLISHED = "loses_to_published"
LOSES_ON_SHARED_WALLS = "loses_on_shared_walls"
REPEATED_WALLS = "repeated_walls"
MEASURED_INPUT = "measured_input"
# How the predictor was selected.
PINNED = "pinned"
ONLY_MODEL = "only_model"
LOWEST_ERROR = "lowest_error"
#: A finished English sentence, which is all that a released predictor stored.
STORED_TEXT = "stored_text"

_ON_RANDOM_FOLDS = {
    NO_BETTER_THAN_MEAN: tr_later(
        "{model} does not beat predicting the mean on random folds: MAE {own} against {other}."
    ),
    TOO_FEW_CAMPAIGNS: tr_later(
        "{model} does not clearly beat the mean on random folds: MAE {own} against {other}, "
        "from only {number} campaigns."
    ),
    WITHIN_THE_NOISE: tr_later(
        "{model} does not clearly beat the mean on random folds: MAE {own} against {other}, a gap within the noise."
    ),
    LOSES_TO_PUBLISHED: tr_later("{model} (MAE {own}) does not beat the published {rivals} on random folds."),
}
_ON_UNSEEN_CAMPAIGNS = {
    NO_BETTER_THAN_MEAN: tr_later(
        "{model} does not beat predicting the mean on unseen campaigns: MAE {own} against {other}."
    ),
    TOO_FEW_CAMPAIGNS: tr_later(
        "{model} does not clearly beat the mean on unseen campaigns: MAE {own} against {other}, "
        "from only {number} campaigns."
    ),
    WITHIN_THE_NOISE: tr_later(
        "{model} does not clearly beat the mean on unseen campaigns: MAE {own} against {other}, a gap within the noise."
    ),
    LOSES_TO_PUBLISHED: tr_later("{model} (MAE {own}) does not beat the published {rivals} on unseen campaigns."),
}
_ON_ANY_FOLDS = {
    LOSES_ON_SHARED_WALLS: tr_later(
        "{model} (MAE {own}) does not beat {rival} ({other}) on the {number} walls that both have."
    ),
    REPEATED_WALLS: tr_later(
        "The table repeats {walls} exactly, which makes the scores optimistic and narrows the intervals."
    ),
    MEASURED_INPUT: tr_later(
        "The input {column} seems to be a result of the test. It is unknown for a wall that has not been tested, so "
        "the scores do not hold for such a wall."
    ),
    PINNED: "{model} was pinned in the settings. If that was for its score, the score is slightly optimistic.",
    ONLY_MODEL: "{model} is the only learned model that was evaluated.",
    LOWEST_ERROR: (
        "{model} was chosen from {number} learned models for its lowest MAE {where}, "
        "so its score is slightly optimistic."
    ),
}


@dataclass(frozen=True)
class Finding:
    """One fact about a model. It holds only built-in types, so that a predictor can store it.

    Attributes:
        kind: One of the kinds above.
        model: The model that it is about.
        protocol: The folds on which it was found.
        mae: The model's mean absolute error.
        unit: Of the errors.
        rivals: The MAE of each contender that the model is set against.
        rival_is_own: Whether that contender is a formula of the user's own.
        number: The count of campaigns, walls or models that the kind speaks of.
        simulated: Whether it must be said that a ranking on simulated walls is no evidence.
        text: The sentence of a `STORED_TEXT`, or the name of a `MEASURED_INPUT`.
    """

    kind: str
    model: str = ""
    protocol: str = RANDOM
    mae: float = 0.0
    unit: str = ""
    rivals: dict[str, float] = field(default_factory=dict)
    rival_is_own: bool = False
    number: int = 0
    simulated: bool = False
    text: str = ""

    def message(self) -> Message:
        """Return it as a warning in the reader's language, with the models' identifiers."""
        if self.kind == STORED_TEXT:
            return retell_weakness(self.text)
        note = tr(GENERATOR_NOTE) if self.simulated else ""
        return Message(joined([self.sentence(self.model), note]), topic=Topic.WEAKNESS)

    def sentence(self, subject: str, name_of: Callable[[str], str] = str) -> str:
        """Return it as one sentence, which calls the model `subject` and each rival by `name_of` its identifier."""
        by_protocol = _ON_UNSEEN_CAMPAIGNS if self.protocol == BY_CAMPAIGN else _ON_RANDOM_FOLDS
        wording = (by_protocol | _ON_ANY_FOLDS)[self.kind]
        values: dict[str, Any] = {
            "model": subject,
            "own": f"{three_digits(self.mae)} {self.unit}".rstrip(),
            "number": self.number,
            "walls": count(self.number, "wall"),
            "column": quoted(self.text),
            "where": WHERE[self.protocol],
        }
        if self.rivals:
            rival, rival_mae = next(iter(self.rivals.items()))
            values["rival"] = quoted(rival) if self.rival_is_own else name_of(rival)
            values["other"] = three_digits(rival_mae)
            values["rivals"] = listing(f"{name_of(name)} ({three_digits(mae)})" for name, mae in self.rivals.items())
        return tr(wording, **values)


def generator_note(target: Target, provenance: Provenance) -> str:
    """Return why a ranking on simulated walls is no evidence. Our own simulation gives only τ of confined walls."""
    if target.is_strength and provenance.system == CONFINED:
        return GENERATOR_NOTE
    return "Simulated walls favour their generator, so the ranking is no evidence about any formula or model."


def retell_weakness(stored: str) -> Message:
    """Return a weakness that a released predictor stored in English, in the reader's language.

    Any other text stays as it is.
    """
    sentence = stored.removesuffix(f" {GENERATOR_NOTE}")
    note = "" if sentence == stored else tr(GENERATOR_NOTE)
    wordings = [*_ON_RANDOM_FOLDS.values(), *_ON_UNSEEN_CAMPAIGNS.values(), _ON_ANY_FOLDS[LOSES_ON_SHARED_WALLS]]
    told = retell(sentence, wordings)
    if told != sentence:
        told = Message(told).with_values(lambda rivals: listing(rivals.rsplit(" and ", 1)))
    return Message(joined([told, note]), topic=Topic.WEAKNESS)
