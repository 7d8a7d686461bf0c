"""Which components of a file are run."""

from collections.abc import Sequence

import numpy as np

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import warn
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.motions.components import HORIZONTAL, VERTICAL, direction, plain
from cmw_ml.motions.formats.fields import Stated


def choices(components: Sequence[Stated]) -> str:
    names = (f"{found.position} ({found.label})" if found.label else found.position for found in components)
    return listing(names, 12, "or")


def horizontals(components: list[Stated], source: str) -> list[Stated]:
    """Every horizontal component. A lone one is taken as such unless it is marked vertical."""
    components = _once(components, source)
    others = [found for found in components if direction(found.label) != VERTICAL]
    if not others:
        raise InputError(
            tr(
                "{source} holds only vertical motion ({label}), and a building is sheared by horizontal motion. "
                "Give a horizontal component's file, or --component {vertical} to run this one anyway.",
                source=source,
                label=quoted(components[0].label),
                vertical=VERTICAL,
            )
        )
    if len(components) == 1 or (len(components), len(others)) == (3, 2):
        return others
    if not (labelled := [found for found in others if direction(found.label)]):
        if doubt := components[0].doubt:
            raise InputError(
                tr(
                    "{source}: {doubt} If they are columns, give --component {choices}.",
                    source=source,
                    doubt=doubt,
                    choices=choices(components),
                )
            )
        raise InputError(
            tr(
                "{source} has {number} columns or channels, and no label marks one as horizontal. Choose with "
                "--component {choices}. If the values run on from line to line, give --by-rows instead.",
                source=source,
                number=components[-1].position,
                choices=choices(components),
            )
        )
    if unknown := [found for found in others if found not in labelled]:
        warn(
            tr(
                "{source}: a component of unknown direction is not run.[[ To run it, give --component {choices}.]]",
                source=source,
                choices=choices(unknown),
            )
        )
    return labelled


def _once(components: list[Stated], source: str) -> list[Stated]:
    """The same motion in a second unit would count twice in a mean."""
    kept: list[Stated] = []
    for found in components:
        twins = [each for each in kept if each.unit != found.unit and plain(each.label) == plain(found.label)]
        if twin := next((each for each in twins if _in_proportion(each, found)), None):
            text = tr(
                "{source}: column {position} is column {other} in another unit, and is not run.",
                source=source,
                position=found.position,
                other=twin.position,
            )
            warn(text)
        else:
            kept.append(found)
    return kept


def _in_proportion(first: Stated, second: Stated) -> bool:
    a, b = first.values, second.values
    return len(a) == len(b) and bool(a @ b > 0.999 * np.linalg.norm(a) * np.linalg.norm(b))


def chosen(components: list[Stated], wanted: str, source: str) -> Stated:
    """By its label, else by its column or channel, else by another name for its direction: EW finds N90E."""
    way = direction(wanted)
    for matches in (
        [found for found in components if found.heading == wanted.strip() != found.label],
        [found for found in components if found.label and plain(found.label) == plain(wanted)],
        [found for found in components if str(found.position) == wanted.strip()],
        [found for found in components if way not in (None, HORIZONTAL) and direction(found.label) == way],
    ):
        if len(matches) == 1:
            if direction(matches[0].label) == VERTICAL:
                warn(
                    tr(
                        "{source}: {label} is vertical, and is applied as if it were horizontal.",
                        source=source,
                        label=quoted(matches[0].label),
                    )
                )
            return matches[0]
        if matches:
            raise InputError(
                tr(
                    "{source} has several components {wanted}. Give --component {choices}.",
                    source=source,
                    wanted=quoted(wanted),
                    choices=choices(matches),
                )
            )
    raise InputError(
        tr(
            "{source} has no component {wanted}. Give --component {choices}.",
            source=source,
            wanted=quoted(wanted),
            choices=choices(components),
        )
    )
