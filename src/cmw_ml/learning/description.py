"""A predictor's account of itself, for `repr` and `cmw-ml info`."""

from typing import Any

from cmw_ml.learning.folds import BY_CAMPAIGN
from cmw_ml.learning.record import FORMAT_VERSION, Record
from cmw_ml.learning.verdict import WHERE
from cmw_ml.phrases import count, listing, number, quoted
from cmw_ml.quantities import QUANTITIES
from cmw_ml.walls.provenance import Provenance


def describe(record: Record, provenance: Provenance, ranges: dict[str, tuple[float, float]]) -> str:
    settings = ", ".join(f"{name} = {value}" for name, value in (record.options | record.chosen).items())
    lines = [
        f"cmw-ml predictor: {record.model} (format version {FORMAT_VERSION})",
        f"Fitted on {provenance.statement}",
        f"Data SHA-256: {record.data_sha256}",
        f"Inputs: {', '.join(record.inputs)}",
        f"Settings: {settings or 'none'}",
    ]
    lines += [f"Scores {WHERE[protocol]}: {describe_scores(scores)}" for protocol, scores in record.scores.items()]
    lines.append(f"Intervals: calibrated on {count(len(record.log_ratios), 'wall')}, {WHERE[record.calibration]}.")
    lines.append(coverage_sentence(record.coverage) if record.coverage else "Their coverage was not measured.")
    lines += [*record.weaknesses, *record.notes, "Training ranges:", *describe_ranges(ranges)]
    lines += [f"  {name}: {listing(map(quoted, kinds), last='or')}" for name, kinds in record.words.items()]
    lines.append("Versions: " + ", ".join(f"{name} {version}" for name, version in record.versions.items()))
    return "\n".join(lines)


def describe_ranges(ranges: dict[str, tuple[float, float]]) -> list[str]:
    return [
        f"  {name}: {low:.4g} to {high:.4g} {QUANTITIES[name].unit if name in QUANTITIES else ''}".rstrip()
        for name, (low, high) in ranges.items()
    ]


def describe_scores(scores: dict[str, Any], unit: str = " MPa", middle: str = " ") -> str:
    """Pearson's r ignores bias, so it never appears without the others. `middle` may break the line."""
    r, r2, bias, cov = (number(scores[name], 2) for name in ("r", "r2", "bias", "cov"))
    mae, rmse = (number(scores[name]) + unit for name in ("mae", "rmse"))
    return f"MAE {mae}, RMSE {rmse}, r {r},{middle}R² {r2}, bias {bias}, COV {cov}"


def coverage_sentence(coverage: dict[str, Any]) -> str:
    """The content of intervals.json in words."""
    interval = f"{100 * coverage['level']:g} % interval"
    if coverage["coverage"] is None:
        return f"The coverage of the {interval} is not estimated. {coverage['note']}"
    unseen = "from unseen campaigns" if coverage["calibration"] == BY_CAMPAIGN else "left out at random"
    others = coverage.get("walls_not_judged")
    caveat = f" Another {others} could not be judged: without their fold, too few walls remain." if others else ""
    if not coverage.get("choice_repeated"):
        caveat += " The choice of model was not repeated for each fold; train.choose_again repeats it."
    return (
        f"The {interval} covered {100 * coverage['coverage']:.0f} % of {count(coverage['walls'], 'wall')} {unseen}. "
        f"Its median width is {number(coverage['median_width_mpa'], 2)} MPa, and its upper end is "
        f"{number(coverage['median_upper_over_lower'], 1)} times its lower.{caveat}"
    )
