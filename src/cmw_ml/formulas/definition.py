"""The definition of a formula or a code: its source, inputs and range of validity, and warnings on its values."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cmw_ml.formulas.inputs import Columns, as_frame, checked_columns, name_walls
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import grave
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import QUANTITIES, Floats, Mask

# All but the first were released from this module, and stay importable from it.
__all__ = ["Definition", "Columns", "as_frame", "checked_columns", "name_walls"]  # noqa: RUF022


@dataclass(frozen=True)
class Definition:
    """A function whose arguments are named after columns of the wall table.

    `limits` is the part of `validity` that can be checked wall by wall. `stand_ins` gives, for an input, the
    sets of columns that make it needless.

    Attributes:
        function: It gives τ in MPa, or a code's shear in kN. Its docstring is its expression.
        source: The publication and its equation.
        validity: The range that the source states.
        verification: What it was checked against.
    """

    function: Callable[..., Floats]
    source: str
    validity: str
    verification: str
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    stand_ins: Mapping[str, tuple[tuple[str, ...], ...]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """Complete the function's docstring with its source and its arguments."""
        arguments = [_describe_argument(name) for name in inspect.signature(self.function).parameters]
        self.function.__doc__ = "\n".join([self.expression, "", f"From {self.source}.", "", "Args:", *arguments])

    @property
    def expression(self) -> str:
        """The formula as text: the function's docstring, without its source and arguments."""
        docstring = self.function.__doc__ or ""
        return docstring.partition("\n\nFrom ")[0]

    @property
    def name(self) -> str:
        """The name of the function, under which it is registered."""
        return self.function.__name__

    @property
    def inputs(self) -> tuple[str, ...]:
        """The required columns: the arguments that have no default."""
        parameters = inspect.signature(self.function).parameters.values()
        return tuple(parameter.name for parameter in parameters if parameter.default is parameter.empty)

    def __call__(self, columns: Columns) -> Floats:
        """Return the function's value for each wall."""
        arguments: dict[str, Floats | float] = dict.fromkeys(self.stand_ins, np.nan)
        for name in inspect.signature(self.function).parameters:
            if name in columns:
                arguments[name] = columns[name]
        return self.function(**arguments)

    def lacks(self, columns: Columns) -> list[str]:
        """Return the inputs that no wall has."""
        return [name for name in self.inputs if np.all(self._lacking(name, columns))]

    def _lacking(self, name: str, columns: Columns) -> Mask:
        """Return the walls that have neither this input nor anything that stands in for it."""
        lacking = np.isnan(columns.get(name, np.nan))
        for names in self.stand_ins.get(name, ()):
            total = sum(columns.get(other, np.nan) for other in names)  # NaN where any of them is missing.
            lacking = lacking & np.isnan(total)
        return np.asarray(lacking)

    def outside(self, columns: Columns) -> Mask:
        """Return the walls known to lie outside the source's range."""
        mask = np.zeros(len(columns[self.inputs[0]]), dtype=bool)
        for name, (low, high) in self.limits.items():
            if name in columns:
                mask |= (columns[name] < low) | (columns[name] > high)
        return mask

    def flags(self, columns: Columns, values: Floats, walls: pd.DataFrame) -> list[str]:
        """Return warnings that name the walls whose value is not positive, is out of range, or is missing."""
        messages: list[str] = []
        not_positive = values <= 0
        if not_positive.any():
            text = tr(
                "{name} gives a strength at or below zero, which has no physical meaning, for {walls}.",
                name=self.name,
                walls=name_walls(walls, not_positive),
            )
            messages.append(grave(text))

        outside = self.outside(columns)
        if outside.any():
            text = tr(
                "{name} is outside its range of validity ({range_in_words}) for {walls}.",
                name=self.name,
                range_in_words=self._range_in_words(),
                walls=name_walls(walls, outside),
            )
            messages.append(text)

        blank = np.isnan(values)
        if blank.any():
            missing = [name for name in self.inputs if self._lacking(name, columns).any()]
            text = tr(
                "{name} is left blank, for lack of {missing}, for {walls}.",
                name=self.name,
                missing=listing(missing, last="or"),
                walls=name_walls(walls, blank),
            )
            messages.append(text)
        return messages

    def _range_in_words(self) -> str:
        spans: list[str] = []
        for name, (low, high) in self.limits.items():
            if high > low:
                spans.append(tr("{name} {low:g} to {high:g}", name=name, low=low, high=high))
            else:
                spans.append(f"{name} {low:g}")
        return listing(spans)


def _describe_argument(name: str) -> str:
    """Return the line for one argument in a formula's docstring."""
    if name not in QUANTITIES:
        return f"    {name}: True or false."
    quantity = QUANTITIES[name]
    if quantity.unit:
        return f"    {name}: {quantity.meaning}, in {quantity.unit}."
    return f"    {name}: {quantity.meaning}."
