"""Options for a house: each is a changed copy of its sheets, which is read and assessed like any house."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.advice import changes
from cmw_ml.house.advice.open_sides import open_sides
from cmw_ml.house.advice.shortfall import rounded_up, shortfall
from cmw_ml.house.advice.tie_columns import EXTRAS, add_missing_columns, extras_between, final_amounts, meet_the_code
from cmw_ml.house.assessment import HouseAssessment, assess_house
from cmw_ml.house.checks.tally import Tally
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.house.inputs.sheets import Sheets, read_sheets
from cmw_ml.house.inputs.sources import without_objects
from cmw_ml.house.model import House
from cmw_ml.house.performance.cases import STATES
from cmw_ml.house.performance.verdict import STATE_WORDS
from cmw_ml.house.wall.drift_basis import with_house_basis
from cmw_ml.house.wall.drift_predictors import DriftPredictors, open_drift_predictors
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.learning.predictors.published import open_strength_predictor
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions
from cmw_ml.messages.message import joined
from cmw_ml.messages.phrases import listing
from cmw_ml.progress import progress
from cmw_ml.tables.reader import ReadOptions
from cmw_ml.targets import TARGETS

Change = Callable[[HouseEditor, HouseAssessment], str]
#: Each option's title and changes. Each also has the tie columns that the changed house needs: see `title_of`.
KINDS: dict[str, tuple[str, tuple[Change, ...]]] = {
    "tie_columns": (tr_later("Tie columns as the code asks"), ()),
    "new_wall": (tr_later("A wall on the open side"), (changes.close_open_sides,)),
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
_FIRST_COLUMNS = (
    "rank",
    "option",
    "state",
    "multiple_beyond_ultimate",
    "strength_over_weight",
    "failed_checks",
    "improves",
    "needs",
)
_COUNTS = ("failed_checks", "passed_checks", "unchecked_checks", "irregularities", "unchecked_walls")


@dataclass(frozen=True)
class Outcome:
    """An assessment in a few values. With no verdict, the state is empty and the numbers of the pushover are NaN.

    Attributes:
        irregularities: Of the failing checks, those of regularity, which the code allows at a lower R.
        unchecked_walls: The walls whose strength in shear was not checked.
        state_in_words: It names the storeys that it covers if those are not all, and says if tie columns yield.
    """

    state: str
    multiple_beyond_ultimate: float
    strength_over_weight: float
    failed_checks: int
    passed_checks: int = 0
    unchecked_checks: int = 0
    irregularities: int = 0
    unchecked_walls: int = 0
    state_in_words: str = ""

    @classmethod
    def of(cls, result: HouseAssessment) -> "Outcome":
        """Return the outcome of an assessment."""
        tally = result.tally
        counted = cls(
            "", math.nan, math.nan, tally.failed, tally.passed, tally.unchecked, tally.allowed, tally.unchecked_walls
        )
        verdict = result.valid_verdict
        if not verdict:
            return replace(counted, state_in_words=str(tr("No verdict")))
        rocks = verdict.state == "cracked" and verdict.ties_yield
        state = tr("cracked, and tie columns yield") if rocks else tr(STATE_WORDS[verdict.state])
        return replace(
            counted,
            state=verdict.state,
            multiple_beyond_ultimate=verdict.multiples[-1],
            strength_over_weight=min(verdict.strengths),
            state_in_words=str(verdict.scope.heading(state)),
        )

    @property
    def tally(self) -> Tally:
        """The count of its checks."""
        return Tally(
            self.failed_checks, self.passed_checks, self.unchecked_checks, self.irregularities, self.unchecked_walls
        )

    @property
    def falls_short(self) -> bool:
        """Whether it has no verdict, is beyond its ultimate state, or fails a check other than of regularity."""
        return self.state in ("", STATES[-1]) or self.failed_checks > self.irregularities

    @property
    def rank(self) -> tuple[bool, int, float]:
        """Best first: within the ultimate state, then with fewer failing checks, then with the higher multiple.

        A wall whose strength was not checked counts as a failing check.
        """
        multiple = self.multiple_beyond_ultimate if self.state else 0
        return multiple < 1, self.failed_checks + self.unchecked_walls, -multiple

    def is_better_than(self, other: "Outcome") -> bool:
        return self.rank < (*other.rank[:2], _NOTICEABLE * other.rank[2])


@dataclass(frozen=True, eq=False)
class Option:
    """One way to change a house.

    Attributes:
        kind: A key of `KINDS`.
        title: Its name with its `extras`, in the language in which it was made.
        needs: What must be built differently, and whether that takes more walls outside a predictor's range.
        sheets: The changed house, which `read_house` and `workbook_bytes` take.
        outcome: Its `state`, `multiple_beyond_ultimate`, `strength_over_weight` and `failed_checks`.
        extras: What it also changes in the tie columns and bond beams, as keys of `EXTRAS`.
    """

    kind: str
    title: str
    needs: str
    sheets: Sheets
    outcome: Outcome
    extras: tuple[str, ...] = ()


def title_of(kind: str, extras: Iterable[str]) -> str:
    """Return the title of an option, which names all that it includes."""
    title, steps = KINDS[kind]
    unnamed = set(extras)
    if changes.more_steel in steps:
        unnamed.discard("column_steel_area")
    parts = listing(tr(words) for name, words in EXTRAS.items() if name in unnamed)
    if not parts:
        return tr(title)
    if not steps:
        return joined([tr(title), f"({parts})"])
    return tr("{title}, with {extras}", title=tr(title), extras=parts)


@dataclass(frozen=True, eq=False)
class _Start:
    """The house from which every option starts: the user's, with the tie columns that it was missing.

    Attributes:
        needs: What those columns need and assume.
        given: The assessment of the house as the user gave it.
    """

    editor: HouseEditor
    result: HouseAssessment
    needs: str
    given: HouseAssessment


@dataclass(frozen=True, eq=False, repr=False)
class Advice:
    """What `advise_house` returns.

    Attributes:
        now: The outcome of the house as it is.
        shortfall: The metres of wall that each storey lacks in each direction.
        options: The best first.
        left_out: A sentence on each option whose house could not be assessed.
        open_sides: A sentence on each side of a storey that needs a wall.
        drift_basis_cell: What learned drifts rest on, for the table. It is empty if no drift is learned.
    """

    now: Outcome
    shortfall: pd.DataFrame
    options: tuple[Option, ...]
    left_out: tuple[str, ...] = ()
    open_sides: tuple[str, ...] = ()
    drift_basis_cell: str = ""

    @property
    def table(self) -> pd.DataFrame:
        """A row for each option. With no code, the counts of checks are blank."""
        rows = [
            vars(option.outcome)
            | {"rank": rank, "option": option.title, "needs": str(option.needs)}
            | {"improves": option.outcome.is_better_than(self.now)}
            for rank, option in enumerate(self.options, start=1)
        ]
        table = pd.DataFrame(rows, columns=list(dict.fromkeys([*_FIRST_COLUMNS, *vars(self.now)])))
        table = with_house_basis(table, self.drift_basis_cell)
        return table.assign(**dict.fromkeys(_COUNTS, math.nan)) if self.now.tally.is_empty else table

    @property
    def none_is_enough(self) -> tuple[str, ...]:
        """A sentence, if the house falls short and so does every option."""
        if not all(outcome.falls_short for outcome in (self.now, *(option.outcome for option in self.options))):
            return ()
        text = tr(
            "No option is enough: each still fails a check, goes beyond its ultimate state or has no verdict. Apply "
            "one and try again, or change the plan."
        )
        return (text if self.options else tr("No option is enough: none of the usual ones applies to this house."),)

    @property
    def summary(self) -> tuple[str, ...]:
        """What the house lacks, and each option, as sentences."""
        options = [
            joined([f"{number}. ", each.title, ": ", _in_words(each.outcome), " ", each.needs], "")
            for number, each in enumerate(self.options, start=1)
        ]
        return (*_lacking(self.shortfall), *self.open_sides, *self.none_is_enough, *options, *self.left_out)

    def __repr__(self) -> str:
        return "\n".join(self.summary)


def _lacking(table: pd.DataFrame) -> list[str]:
    """Return a sentence for each storey and direction that lacks wall, and one for those that may."""
    sentences = [
        tr(
            "Storey {storey} lacks about {metres:.1f} m of wall along {direction}.",
            storey=row["storey"],
            metres=rounded_up(row["shortfall_m"]),
            direction=row["direction"],
        )
        for row in table[table["shortfall_m"] > 0].to_dict("records")
    ]
    unknown = table[table["shortfall_m"].isna()]
    if len(unknown):
        places = [
            tr("{wall} (storey {storey})", wall=listing(directions), storey=storey)
            for storey, directions in unknown.groupby("storey")["direction"]
        ]
        sentences.append(tr("We cannot work out how much wall is lacking along {places}.", places="; ".join(places)))
    return sentences or [tr("No storey lacks wall, by the checks that were made.")]


def _in_words(outcome: Outcome) -> str:
    multiple = tr("Ultimate state at {multiple} × the spectrum", multiple=f"{outcome.multiple_beyond_ultimate:.2f}")
    parts = [outcome.state_in_words, multiple if outcome.state else "", outcome.tally.status]
    return joined(f"{part}." for part in parts if part)


def advise_house(
    source: Any,
    predictor: Predictor | str | os.PathLike[str] | None = None,
    options: ReadOptions | None = None,
    kinds: Iterable[str] = KINDS,
    *,
    drifts: DriftPredictors = None,
) -> Advice:
    """How much wall a house lacks, and a few options for it, ranked. Each option has its own checks and pushovers.

    Args:
        source: A workbook, a folder or a mapping of tables, as `read_house` takes them. An option is a change to those
            tables, so a `House` or a spectrum object will not do.
        predictor: A predictor or its file; by default Eq. 8.
        options: What the files cannot say for themselves.
        kinds: The options to try, from `KINDS`.
        drifts: The predictors of the drifts, as `assess_house` takes them. They predict again for each option's walls.
    """
    if isinstance(source, House) or (isinstance(source, Mapping) and any(without_objects(source)[1:])):
        raise InputError(
            "The options are changes to a house's tables. Give a workbook, a folder or plain tables, not an object."
        )
    with collect_cautions(quiet=True):
        predictor = open_strength_predictor(predictor)
        editor = HouseEditor(read_sheets(source, options), predictor, options, open_drift_predictors(drifts))
        result = _assessed(editor)
        found: list[Option] = []
        left_out = []
        try:
            start = _with_missing_columns(editor, result)
        except InputError as error:
            start = _Start(editor, result, "", result)
            left_out.append(_not_tried(tr(EXTRAS["column_count"]), error))
        for kind in progress(list(kinds), tr("Options"), unit=tr("option")):
            try:
                option = _try(kind, start, [editor.sheets, *(each.sheets for each in found)])
            except InputError as error:
                left_out.append(_not_tried(tr(KINDS[kind][0]), error))
            else:
                found += [option] if option else []
    ranked = sorted(found, key=lambda option: option.outcome.rank)
    sides = tuple(side.sentence for side in open_sides(result))
    return Advice(Outcome.of(result), shortfall(result), tuple(ranked), tuple(left_out), sides, result.drift_basis_cell)


def _assessed(editor: HouseEditor) -> HouseAssessment:
    """Return the assessment of the editor's house by its predictors, with no variants."""
    return assess_house(editor.checked(), editor.predictor, variants=False, drifts=editor.drifts)


def _not_tried(title: str, error: InputError) -> str:
    """Return a sentence on a change whose house could not be assessed."""
    reason = error.problems[0].sentence if error.problems else error
    return tr("Not tried: {title}. {reason}", title=title, reason=reason)


def _with_missing_columns(editor: HouseEditor, result: HouseAssessment) -> _Start:
    """Return the house with its walls confined. The other changes can then apply to those walls too."""
    given = result
    confined = editor.copy()
    needs = add_missing_columns(confined)
    if confined.sheets != editor.sheets:
        result = _assessed(confined)
    return _Start(confined, result, needs, given)


def _more_outside_range(given: HouseAssessment, changed: HouseAssessment) -> list[str]:
    """Return a sentence on each predictor that has more walls outside its range after a change."""
    sentences: list[str] = []
    for name, after in changed.walls_outside_range.items():
        before = given.walls_outside_range[name]
        if after > before:
            text = tr(
                "With this option, more walls are outside the range of the predictor of the {target}: {after} over "
                "all storeys, against {before} now. Its result rests on an extrapolation.",
                target=tr(TARGETS[name].label),
                after=after,
                before=before,
            )
            sentences.append(text)
    return sentences


def _try(kind: str, start: _Start, tried: list[Sheets]) -> Option | None:
    """Return the option of this kind, or None if it does not apply or its house is among those `tried`."""
    editor = start.editor.copy()
    _, steps = KINDS[kind]
    needs = [step(editor, start.result) for step in steps]
    if not all(needs):
        return None
    meet_the_code(editor)
    if editor.sheets in tried:
        return None
    result = _assessed(editor)
    given_walls = start.given.house.walls
    walls = editor.checked().walls
    text = joined([*needs, start.needs, final_amounts(given_walls, walls), *_more_outside_range(start.given, result)])
    extras = extras_between(given_walls, walls)
    outcome = Outcome.of(result)
    return Option(kind, title_of(kind, extras), text, editor.sheets, outcome, extras)
