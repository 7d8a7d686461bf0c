"""The irregularities of Peru's E.030 as checks. A row that fails is an irregularity, which lowers R."""

from cmw_ml.house.checks.rows import EXTREME_IRREGULARITY, REGULARITY, Element, Row, Rule
from cmw_ml.house.codes import PERU_SEVERE_R
from cmw_ml.house.frame.elastic import SEVERE_OVER_MODERATE, Elastic
from cmw_ml.house.frame.irregularity import CORNERS, OPENINGS, Irregularity, lowest_factors
from cmw_ml.house.model import House
from cmw_ml.house.settings import Assumption
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import grave, joined
from cmw_ml.messages.phrases import listing
from cmw_ml.spectra.peru_e030_2026 import PeruSpectrum2026


def rows(elastic: Elastic) -> list[Row]:
    """Return a row for each test for an irregularity."""
    return [_row(found) for found in elastic.irregularities]


def _row(found: Irregularity) -> Row:
    is_extreme = found.exists and found.is_extreme
    rule = Rule("E.030", tr(found.kind.name), "", kind=EXTREME_IRREGULARITY if is_extreme else REGULARITY)
    note = found.workings
    if found.exists:
        note += f" {'Ip' if found.kind.in_plan else 'Ia'} = {found.factor:g}."
    is_met = None if found.is_stated is None else not found.is_stated
    return Row(rule, Element(found.storey, found.direction), found.demand, found.capacity, note, found.lacks, is_met)


def assumptions(house: House) -> list[Assumption]:
    """Return what we assume in finding the irregularities."""
    texts = [
        tr(
            "For the irregularities, a storey's strength is ΣVm with α = 1, and its edges are those of its walls. A "
            "wall is offset if the walls below hold less than 75 % of its length."
        )
    ]
    if isinstance(house.spectrum, PeruSpectrum2026):
        texts.append(tr("We have not seen the irregularities of E.030 (2026), and use those of 2018."))
    return [Assumption(text) for text in texts]


def cautions(house: House, elastic: Elastic) -> list[str]:
    """Return the cautions on R: what has lowered it, and what was not checked and could lower it."""
    return [*_lowered(house, elastic), *_not_checked(elastic)]


def _not_checked(elastic: Elastic) -> list[str]:
    """Return a caution if a test that rests on the walls or on the analysis could not be made."""
    open_tests = [each for each in elastic.irregularities if each.lacks and not each.exists]
    open_tests = [each for each in open_tests if each.kind not in (CORNERS, OPENINGS)]
    if not open_tests:
        return []
    names = dict.fromkeys(tr(each.kind.name).partition(": ")[2] for each in open_tests)
    text = tr(
        "The checks of shear, drift and tie columns that pass rest on a regularity that was not checked: {tests}. "
        "An irregularity would lower R from {value:.4g}, and they could then fail.",
        tests=listing(names),
        value=elastic.reduction / SEVERE_OVER_MODERATE,
    )
    reasons = dict.fromkeys(each.lacks for each in open_tests)
    return [grave(joined([text, *reasons]))]


def _lowered(house: House, elastic: Elastic) -> list[str]:
    """Return the cautions on an R that the irregularities have lowered."""
    found = [each for each in elastic.irregularities if each.exists]
    own = house.settings.reduction_factor
    if not found:
        unexplained = house.settings.regularity == "irregular" and own is None
        text = tr(
            "You state that the house is irregular, but R stays 3: no irregularity was found. Give reduction_factor."
        )
        return [grave(text)] if unexplained else []

    in_height, in_plan = lowest_factors(found)
    allowed = PERU_SEVERE_R * in_height * in_plan
    sentences = [
        tr(
            "The house is irregular, so R is at most 3 × {in_height:g} × {in_plan:g} = {allowed:.4g}. {causes}.",
            in_height=in_height,
            in_plan=in_plan,
            allowed=allowed,
            causes=_causes(found),
        )
    ]
    if own is not None and own > allowed + 1e-9:
        sentences.append(tr("Your reduction_factor of {value:g} is too high, and is not used.", value=own))
    if elastic.given.any():
        severe = elastic.reduction / SEVERE_OVER_MODERATE
        sentences.append(
            tr("Your own shears are used as they stand: check that they are for R = {value:.4g}.", value=severe)
        )
    if any(each.is_extreme for each in found):
        sentences.append(
            tr(
                "An irregularity is extreme. The code forbids that for some uses and zones, and we lack "
                "its table: check it."
            )
        )
    return [grave(joined(sentences))]


def _causes(found: list[Irregularity]) -> str:
    """Name each kind of irregularity, with its storeys."""
    causes = []
    for kind in dict.fromkeys(each.kind for each in found):
        storeys = sorted({each.storey for each in found if each.kind == kind and each.storey})
        name = tr(kind.name).partition(": ")[2]
        if len(storeys) > 1:
            name = tr("{wall} (storeys {storey})", wall=name, storey=listing(storeys))
        elif storeys:
            name = tr("{wall} (storey {storey})", wall=name, storey=storeys[0])
        causes.append(name)
    return tr("Found: {causes}", causes="; ".join(causes))
