"""Options for a house: each is a changed copy of its sheets, which is read and assessed like any house."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.advice import changes
from cmw_ml.house.advice.shortfall import rounded_up, shortfall
from cmw_ml.house.assessment import HouseAssessment, assess_house
from cmw_ml.house.checks.rows import FAIL
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.house.inputs.sheets import Sheets, read_sheets
from cmw_ml.house.inputs.sources import without_objects
from cmw_ml.house.model import House
from cmw_ml.house.performance.cases import STATES
from cmw_ml.house.performance.verdict import STATE_WORDS
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import open_predictor
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions
from cmw_ml.messages.message import joined
from cmw_ml.progress import progress
from cmw_ml.tables.reader import ReadOptions

Change = Callable[[HouseEditor, HouseAssessment], str]
#: Each option's title and changes. Under Peru's code, each ends with the tie columns that the changed house needs.
KINDS: dict[str, tuple[str, tuple[Change, ...]]] = {
    "tie_columns": (tr_later("Tie columns as the code asks"), ()),
    "thicker_governing": (tr_later("Thicker walls where they govern"), (changes.thicken_governing,)),
    "thicker_storeys": (tr_later("Thicker walls in the weak storeys"), (changes.thicken_storeys,)),
    "better_units": (tr_later("Better masonry units"), (changes.better_units,)),
    "more_steel": (tr_later("More steel in the tie columns"), (changes.more_steel,)),
    "deeper_beams": (tr_later("Deeper beams"), (changes.deeper_beams,)),
    "together": (
        tr_later("Thicker walls, better units and more steel"),
        (changes.thicken_storeys, changes.better_units, changes.more_steel),
    ),
}
_NOTICEABLE = 1.02


@dataclass(frozen=True)
class Outcome:
    """An assessment in four values. With no verdict, the state is empty and the numbers of the pushover are NaN."""

    state: str
    multiple_beyond_ultimate: float
    strength_over_weight: float
    failed_checks: int

    @classmethod
    def of(cls, result: HouseAssessment) -> "Outcome":
        failed, verdict = int((result.checks["verdict"] == FAIL).sum()), result.valid_verdict
        if not verdict:
            return cls("", math.nan, math.nan, failed)
        return cls(verdict.state, verdict.multiples[-1], min(verdict.strengths), failed)

    @property
    def falls_short(self) -> bool:
        return self.state == STATES[-1] or self.failed_checks > 0

    @property
    def rank(self) -> tuple[bool, int, float]:
        """Best first: within the ultimate state, then with fewer failing checks, then with the higher multiple."""
        multiple = self.multiple_beyond_ultimate if self.state else 0
        return multiple < 1, self.failed_checks, -multiple

    def is_better_than(self, other: "Outcome") -> bool:
        return self.rank < (*other.rank[:2], _NOTICEABLE * other.rank[2])


@dataclass(frozen=True, eq=False)
class Option:
    """One way to change a house.

    Attributes:
        kind: A key of `KINDS`.
        title: Its name, in the language in which it was made.
        needs: What must be built differently.
        sheets: The changed house, which `read_house` and `workbook_bytes` take.
        outcome: Its `state`, `multiple_beyond_ultimate`, `strength_over_weight` and `failed_checks`.
    """

    kind: str
    title: str
    needs: str
    sheets: Sheets
    outcome: Outcome


@dataclass(frozen=True, eq=False, repr=False)
class Advice:
    """What `advise_house` returns.

    Attributes:
        now: The outcome of the house as it is.
        shortfall: The metres of wall that each storey lacks in each direction.
        options: The best first.
        left_out: A sentence on each option whose house could not be assessed.
    """

    now: Outcome
    shortfall: pd.DataFrame
    options: tuple[Option, ...]
    left_out: tuple[str, ...] = ()

    @property
    def table(self) -> pd.DataFrame:
        rows = [
            (number, each.title, *vars(each.outcome).values(), each.outcome.is_better_than(self.now), str(each.needs))
            for number, each in enumerate(self.options, start=1)
        ]
        return pd.DataFrame(rows, columns=["rank", "option", *vars(self.now), "improves", "needs"])

    @property
    def summary(self) -> tuple[str, ...]:
        short = [
            tr(
                "Storey {storey} lacks about {metres:.1f} m of wall along {direction}.",
                storey=row["storey"],
                metres=rounded_up(row["shortfall_m"]),
                direction=row["direction"],
            )
            for row in self.shortfall[self.shortfall["shortfall_m"] > 0].to_dict("records")
        ]
        options = [
            joined([f"{number}. ", each.title, ": ", _in_words(each.outcome), " ", each.needs], "")
            for number, each in enumerate(self.options, start=1)
        ]
        return (*(short or [tr("No storey lacks wall.")]), *options, *self.left_out)

    def __repr__(self) -> str:
        return "\n".join(self.summary)


def _in_words(outcome: Outcome) -> str:
    checks = tr("Failing checks: {number}", number=outcome.failed_checks) + "."
    if not outcome.state:
        return checks
    multiple = tr("Ultimate state at {multiple} × the spectrum", multiple=f"{outcome.multiple_beyond_ultimate:.2f}")
    return joined([tr(STATE_WORDS[outcome.state]) + ".", multiple + ".", checks])


def advise_house(
    source: Any,
    predictor: Predictor | str | os.PathLike[str] | None = None,
    options: ReadOptions | None = None,
    kinds: Iterable[str] = KINDS,
) -> Advice:
    """How much wall a house lacks, and a few options for it, ranked. Each option has its own checks and pushovers.

    Args:
        source: A workbook, a folder or a mapping of tables, as `read_house` takes them. An option is a change to those
            tables, so a `House` or a spectrum object will not do.
        predictor: A predictor or its file; by default Eq. 8.
        options: What the files cannot say for themselves.
        kinds: The options to try, from `KINDS`.
    """
    if isinstance(source, House) or (isinstance(source, Mapping) and any(without_objects(source)[1:])):
        raise InputError(
            "The options are changes to a house's tables. Give a workbook, a folder or plain tables, not an object."
        )
    with collect_cautions(quiet=True):
        editor = HouseEditor(read_sheets(source, options), open_predictor(predictor), options)
        result = assess_house(editor.checked(), editor.predictor, variants=False)
        found: list[Option] = []
        left_out = []
        for kind in progress(list(kinds), tr("Options"), unit=tr("option")):
            try:
                option = _try(kind, editor.copy(), result, [each.sheets for each in found])
            except InputError as error:
                reason = error.problems[0].sentence if error.problems else error
                left_out.append(tr("Not tried: {title}. {reason}", title=tr(KINDS[kind][0]), reason=reason))
            else:
                found += [option] if option else []
    ranked = sorted(found, key=lambda option: option.outcome.rank)
    return Advice(Outcome.of(result), shortfall(result), tuple(ranked), tuple(left_out))


def _try(kind: str, editor: HouseEditor, result: HouseAssessment, tried: list[Sheets]) -> Option | None:
    title, steps = KINDS[kind]
    if not all(needs := [step(editor, result) for step in steps]):
        return None
    if not (text := joined([*needs, changes.confine(editor)])) or editor.sheets in tried:
        return None
    outcome = Outcome.of(assess_house(editor.checked(), editor.predictor, variants=False))
    return Option(kind, tr(title), text, editor.sheets, outcome)
