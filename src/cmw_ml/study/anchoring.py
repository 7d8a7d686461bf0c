"""The formula that a study's anchored models start from."""

from dataclasses import dataclass

from cmw_ml.errors import InputError
from cmw_ml.formulas.expressions import reference_to
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.study.settings import Settings
from cmw_ml.walls.definitions import in_terms_of
from cmw_ml.walls.own_formulas import formula_name
from cmw_ml.walls.reading import WallTable
from cmw_ml.walls.target_column import find_target


@dataclass(frozen=True)
class Anchor:
    """The anchor that the user chose.

    Attributes:
        name: As the user calls it.
        formula: As the models take it: a published formula's name, or an expression of the study's inputs.
        column: The column of the wall table that has its values. It is None for a published formula.
        is_input: Whether that column is one more input, because the others are not enough to work it out.
    """

    name: str
    formula: str
    column: str | None = None
    is_input: bool = False


def own_anchor(settings: Settings) -> str | None:
    """Return the anchor's name if it is one of the user's formulas. Refuses a name that is no formula at all."""
    if settings.models.anchor is None:
        return None
    name, _ = formula_name(settings.models.anchor)
    own = [formula_name(text)[0] for text in settings.compare.own_formulas]
    if name in own:
        return name
    published = list(FORMULAS) if find_target(settings.data.target).is_strength else []
    if name in published:
        return None
    if name in FORMULAS or not (own or published):
        text = tr(
            "The anchor {anchor} is not a formula of this target. [[Name one of your own with --own-formula "
            "(compare.own_formulas in params.yaml)|Add one to your own formulas]].",
            anchor=quoted(name),
        )
        raise InputError(text)
    text = tr(
        "The anchor {anchor} is not a formula of this study. [[Name it with --own-formula, with its unit "
        "(compare.own_formulas in params.yaml)|Add it to your own formulas, with its unit]], or choose {formulas}.",
        anchor=quoted(name),
        formulas=listing([*own, *published], last="or"),
    )
    raise InputError(text)


def find_anchor(settings: Settings, table: WallTable) -> Anchor | None:
    """Return the study's anchor, if the user chose one.

    Where the inputs are enough, the models work it out themselves. It then follows an input as that one is varied,
    so that the importances and the response curves show the input's whole effect.
    """
    if settings.models.anchor is None:
        return None
    name = own_anchor(settings)
    if name is None:
        return _published_anchor(formula_name(settings.models.anchor)[0], table)
    column = table.columns.target.formula_column(name)
    expression = in_terms_of(column, table.inputs, table.columns.definitions)
    if expression is None:
        return Anchor(name, reference_to(column), column, is_input=True)
    return Anchor(name, expression, column)


def _published_anchor(name: str, table: WallTable) -> Anchor:
    lacking = [needed for needed in FORMULAS[name].inputs if needed not in table.inputs]
    if lacking:
        text = tr(
            "The anchor {model} needs {lacking}, which the study's inputs lack. Add those, or choose another anchor.",
            model=name,
            lacking=listing(lacking),
        )
        raise InputError(text)
    return Anchor(name, name)
