"""The checks that pass only because of beams that the user never declared."""

from dataclasses import replace

from cmw_ml.house.checks.rows import FAIL, PASS, SHEAR
from cmw_ml.house.checks.run import Checks, check_house
from cmw_ml.house.frame.elastic import analyse_elastic
from cmw_ml.house.frame.links import BEAM
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import grave, joined
from cmw_ml.messages.phrases import listing

_CHECK = ["check", "storey", "direction", "specimen"]


def note_undeclared_beams(checks: Checks, structure: Structure) -> Checks:
    """Make the checks again without the beams that were found from the plan, and mark those that then fail.

    It is a caution, unless the user gave the beams' depth. Then only their places are assumed.
    """
    house = structure.house
    is_beam = structure.links["kind"] == BEAM
    if checks.table.empty or house.beams is not None or not is_beam.any():
        return checks
    without = check_house(house, analyse_elastic(Structure(house, structure.links[~is_beam])), None).table
    failing = without[without["verdict"] == FAIL].drop_duplicates(_CHECK)
    table = checks.table
    other = table[_CHECK].merge(failing, how="left", on=_CHECK)
    depends = (table["verdict"] == PASS) & other["verdict"].notna()
    if not depends.any():
        return checks

    rules = dict.fromkeys(table["clause"].where(table["clause"] != "", table["check"])[depends])
    sentences = [
        tr(
            "Checks that pass only because of beams that we assumed across the openings: {number} ({rules}). Confirm "
            "those beams in a sheet of beams, or set longest_beam to 0.",
            number=int(depends.sum()),
            rules=listing(rules),
        )
    ]
    sums = depends & (table["kind"] == SHEAR) & table["specimen"].isna()
    gain = (table["capacity"] / other["capacity"])[sums].max() - 1
    if gain > 0.005:
        sentences.append(tr("They add up to {gain:.0f} % to a storey's strength.", gain=100 * gain))
    mark = " " + tr("It fails without the assumed beams.")
    checks = replace(checks, table=table.assign(note=table["note"].mask(depends, table["note"] + mark)))
    if house.settings.beam_depth is None:
        return replace(checks, cautions=(*checks.cautions, grave(joined(sentences))))
    return replace(checks, assumptions=(*checks.assumptions, Assumption(joined(sentences))))
