"""How the verdict moves when the strengths, the drifts, the beams or the coupling are other than supposed."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cmw_ml.house.frame.links import BEAM
from cmw_ml.house.frame.springs import Springs
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.performance.cases import STATES, Case, run_cases
from cmw_ml.house.performance.scope import Scope, scope_of
from cmw_ml.house.performance.verdict import STATE_WORDS, Verdict, analysed, judge, mechanism_of
from cmw_ml.house.settings import show_setting
from cmw_ml.house.wall.backbone import FLEXURE, SHEAR, WallDrifts, build_backbones, strength_factor
from cmw_ml.house.wall.drift_basis import variant_words
from cmw_ml.house.wall.learned_drifts import LearnedDrifts
from cmw_ml.house.wall.strength import ShearStrengths
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.message import joined
from cmw_ml.progress import progress

AS_GIVEN, OTHER_COUPLING = "as_given", "other_coupling"
VARIANT_WORDS = {
    AS_GIVEN: tr_later("As given"),
    "low_strength": tr_later("Low strength"),
    "high_strength": tr_later("High strength"),
    "low_drifts": tr_later("Low drifts"),
    "high_drifts": tr_later("High drifts"),
    "weak_beams": tr_later("Weak beams"),
    "strong_beams": tr_later("Strong beams"),
    OTHER_COUPLING: tr_later("The other coupling"),
}
_WEAKER = ("low_strength", "low_drifts", "weak_beams")
_MULTIPLES = [f"multiple_{state}" for state in STATES[1:]]
_COLUMNS = (
    "variant",
    "change",
    "state",
    *_MULTIPLES,
    "storey",
    "direction",
    "mechanism",
    "strength_over_weight",
    "note",
    "limited_by",
)
_NOTICEABLE = 0.01  # Of the spectrum.
_PERIODS = tr_later("Its period is {after} s against {before} s.")
_ROOFS = tr_later("Its roof then moves only {after} mm, against {before} mm.")


@dataclass(frozen=True, eq=False)
class Analysis:
    """Every case of one model of the house."""

    springs: Springs
    cases: list[Case]
    verdict: Verdict | None
    scope: Scope


def build_springs(
    structure: Structure,
    strengths: ShearStrengths,
    strength: str = "best",
    drifts: float = 1.0,
    beams: float = 1.0,
    wall_drifts: WallDrifts | None = None,
) -> Springs:
    """Return the springs of a house. `strength` is `best`, `low` or `high`, and `drifts` and `beams` are factors.

    Without `wall_drifts`, a wall has its own drifts or those of the settings.
    """
    walls, settings = structure.house.walls, structure.house.settings
    backbones = build_backbones(
        walls, strengths, settings, alone=False, strength=strength, drift_factor=drifts, drifts=wall_drifts
    )
    return Springs(structure, backbones, strength_factor(settings, strength), beams)


def analyse(springs: Springs, measured: bool = False, scope: Scope | None = None) -> Analysis:
    """Run every case and judge them. Where the pushover does not apply, nothing is run."""
    scope = scope or scope_of(springs.structure.house, springs.backbones.force[:, 1])
    if not scope.covered:
        return Analysis(springs, [], Verdict.withheld(scope), scope)
    cases = run_cases(springs, measured)
    return Analysis(springs, cases, judge(springs, cases, scope), scope)


def variant_table(
    given: Analysis, strengths: ShearStrengths, others: bool = True, learned: LearnedDrifts | None = None
) -> pd.DataFrame:
    """A row for each variant, in which every case is run again. One that does not converge is blank."""
    rows = [_row(AS_GIVEN, "", given.verdict)]
    variants = _variants(given.springs.structure, strengths, learned) if others else {}
    for name, (change, springs) in progress(variants.items(), tr("Variants"), unit=tr("variant")):
        other = analyse(springs, scope=given.scope)
        is_weaker = name in _WEAKER or (
            name == OTHER_COUPLING and given.springs.structure.house.settings.coupling != "none"
        )
        note = _why_stronger_is_lower(*((other, given) if is_weaker else (given, other)))
        rows.append(_row(name, change, other.verdict) | {"note": note})
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"storey": "Int64"})


def _variants(
    structure: Structure, strengths: ShearStrengths, learned: LearnedDrifts | None
) -> dict[str, tuple[str, Springs]]:
    """Return what each variant changes, in words, and its springs."""
    settings = structure.house.settings
    best = learned.best if learned else None
    share = show_setting("strength_variation", settings.strength_variation)
    if strengths.has_interval:
        low = tr("Shear at the lower end of the predictor's 90 % interval; other strengths −{share}", share=share)
        high = tr("Shear at the upper end of the predictor's 90 % interval; other strengths +{share}", share=share)
    else:
        low, high = (tr("Every strength {change}, an assumption", change=sign + share) for sign in "−+")
    variants: dict[str, tuple[str, Springs]] = {
        "low_strength": (low, build_springs(structure, strengths, "low", wall_drifts=best)),
        "high_strength": (high, build_springs(structure, strengths, "high", wall_drifts=best)),
    }
    for end, factor in (("low", settings.low_drift_factor), ("high", settings.high_drift_factor)):
        if learned:
            springs = build_springs(structure, strengths, wall_drifts=learned.variant(end, factor))
        else:
            springs = build_springs(structure, strengths, drifts=factor)
        variants[f"{end}_drifts"] = (variant_words(learned, end, factor), springs)
    if (structure.links["kind"] == BEAM).any():
        for name, factor in (("weak_beams", settings.weak_beam_factor), ("strong_beams", settings.strong_beam_factor)):
            words = tr("The beams' strength and stiffness × {factor:g}, an assumption", factor=factor)
            variants[name] = (words, build_springs(structure, strengths, beams=factor, wall_drifts=best))
    words, other = _other_coupling(structure)
    return variants | {OTHER_COUPLING: (words, build_springs(other, strengths, wall_drifts=best))}


def _other_coupling(structure: Structure) -> tuple[str, Structure]:
    """A frame loses its junctions. Another house becomes a frame, if it has positions."""
    house = structure.house
    if house.is_frame:
        beams = structure.links[structure.links["kind"] == BEAM]
        return tr("No junctions"), Structure(house, beams)
    coupling = "frame" if house.has_positions else "none" if structure.is_held else "full"
    other = replace(house, settings=replace(house.settings, coupling=coupling))
    return tr("coupling = {value}", value=coupling), Structure(other)


def _row(name: str, change: str, verdict: Verdict | None) -> dict[str, object]:
    row: dict[str, object] = {"variant": name, "change": change, "note": ""}
    if verdict is None or not verdict.applies:
        return row
    values = (
        verdict.state,
        *verdict.multiples,
        verdict.storey,
        verdict.direction,
        verdict.mechanism,
        min(verdict.strengths),
    )
    return row | dict(zip(_COLUMNS[2:-2], values, strict=True)) | {"limited_by": verdict.limited_by}


def _why_stronger_is_lower(weaker: Analysis, stronger: Analysis) -> str:
    """From the same load on both. It is empty if the stronger house reaches its ultimate state no sooner."""
    if not (weaker.verdict and stronger.verdict and stronger.verdict.case):
        return ""
    if stronger.verdict.multiples[-1] > weaker.verdict.multiples[-1] - _NOTICEABLE:
        return ""
    load = stronger.verdict.case.load
    before, after = (
        next(point for case, point in analysed(one.cases) if case.load == load) for one in (weaker, stronger)
    )
    if after.onsets[-1] >= before.onsets[-1]:
        reason = tr(
            "The stronger house scores lower because its equivalent oscillator changes, and the spectrum asks "
            "more of it."
        )
        return joined([reason, _contrast(_PERIODS, after.oscillator.period, before.oscillator.period, decimals=2)])
    storey = stronger.verdict.storey
    if (mechanism_of(weaker.springs, before.at_end), stronger.verdict.mechanism) == (FLEXURE, SHEAR):
        reason = tr(
            "The stronger house scores lower because its walls fail in shear, in storey {storey}, and no longer rock.",
            storey=storey,
        )
    else:
        reason = tr(
            "The stronger house scores lower because more of its drift gathers in storey {storey}.", storey=storey
        )
    return joined([reason, _contrast(_ROOFS, after.onsets[-1], before.onsets[-1], decimals=0)])


def _contrast(wording: str, after: float, before: float, decimals: int) -> str:
    """Return a sentence that contrasts two values, or an empty text if they would be printed alike."""
    shown_after = f"{after:.{decimals}f}"
    shown_before = f"{before:.{decimals}f}"
    if shown_after == shown_before:
        return ""
    return tr(wording, after=shown_after, before=shown_before)


def variant_sentences(variants: pd.DataFrame) -> tuple[str, ...]:
    """The range over the variants, better or worse, and why a stronger one scores lower."""
    known = variants.dropna(subset="state")
    if len(known) < 2:
        return ()
    multiples, states = known[_MULTIPLES[-1]].to_numpy(dtype=float), sorted(known["state"], key=STATES.index)
    names = [
        (change if name == OTHER_COUPLING else tr(VARIANT_WORDS[name])).lower()
        for name, change in zip(known["variant"], known["change"], strict=True)
    ]
    low, high = int(np.argmin(multiples)), int(np.argmax(multiples))
    span = tr(
        "Over the variants, the ultimate state comes at {low:.2f} times the spectrum ({worst}) to {high:.2f} ({best}).",
        low=multiples[low],
        worst=names[low],
        high=multiples[high],
        best=names[high],
    )
    best, worst = tr(STATE_WORDS[states[0]]), tr(STATE_WORDS[states[-1]])
    if best == worst:
        state = tr("The state is the same in all of them.")
    else:
        state = tr("The house is {best} at best, and {worst} at worst.", best=best, worst=worst)
    notes = [
        tr(
            "The ultimate state comes at {multiple:.2f} with {variant}, and at {given:.2f} as given.",
            variant=name,
            multiple=multiple,
            given=multiples[0],
        )
        + " "
        + note
        for name, multiple, note in zip(names, multiples, known["note"], strict=True)
        if note
    ]
    return (span + " " + state, *notes)
