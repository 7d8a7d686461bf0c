"""What every formula and code declares about itself, and what a reader of its values must be told."""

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
        arguments = [
            f"    {name}: {QUANTITIES[name].meaning}{', in ' * bool(QUANTITIES[name].unit)}{QUANTITIES[name].unit}."
            if name in QUANTITIES
            else f"    {name}: True or false."
            for name in inspect.signature(self.function).parameters
        ]
        self.function.__doc__ = "\n".join([self.expression, "", f"From {self.source}.", "", "Args:", *arguments])

    @property
    def expression(self) -> str:
        return (self.function.__doc__ or "").partition("\n\nFrom ")[0]

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def inputs(self) -> tuple[str, ...]:
        """The columns that it cannot do without: the arguments that have no default."""
        parameters = inspect.signature(self.function).parameters.values()
        return tuple(parameter.name for parameter in parameters if parameter.default is parameter.empty)

    def __call__(self, columns: Columns) -> Floats:
        names = inspect.signature(self.function).parameters
        blank = dict.fromkeys(self.stand_ins, np.nan)
        return self.function(**blank | {name: columns[name] for name in names if name in columns})

    def lacks(self, columns: Columns) -> list[str]:
        """The inputs that no wall has."""
        return [name for name in self.inputs if np.all(self._lacking(name, columns))]

    def _lacking(self, name: str, columns: Columns) -> Mask:
        """The walls that have neither this input nor anything that stands in for it."""
        lacking = np.isnan(columns.get(name, np.nan))
        for names in self.stand_ins.get(name, ()):
            lacking = lacking & np.isnan(sum(columns.get(other, np.nan) for other in names))
        return np.asarray(lacking)

    def outside(self, columns: Columns) -> Mask:
        """The walls known to lie outside the source's range."""
        mask = np.zeros(len(columns[self.inputs[0]]), dtype=bool)
        for name, (low, high) in self.limits.items():
            if name in columns:
                mask |= (columns[name] < low) | (columns[name] > high)
        return mask

    def flags(self, columns: Columns, values: Floats, walls: pd.DataFrame) -> list[str]:
        """What a reader of these values must be told, wall by wall."""
        messages: list[str] = []
        if (not_positive := values <= 0).any():
            named = name_walls(walls, not_positive)
            messages.append(
                grave(
                    tr(
                        "{name} gives a strength at or below zero, which has no physical meaning, for {walls}.",
                        name=self.name,
                        walls=named,
                    )
                )
            )
        if (outside := self.outside(columns)).any():
            named = name_walls(walls, outside)
            messages.append(
                tr(
                    "{name} is outside its range of validity ({range_in_words}) for {walls}.",
                    name=self.name,
                    range_in_words=self._range_in_words(),
                    walls=named,
                )
            )
        if (blank := np.isnan(values)).any():
            named = name_walls(walls, blank)
            missing = listing([name for name in self.inputs if self._lacking(name, columns).any()], last="or")
            messages.append(
                tr(
                    "{name} is left blank, for lack of {missing}, for {walls}.",
                    name=self.name,
                    missing=missing,
                    walls=named,
                )
            )
        return messages

    def _range_in_words(self) -> str:
        spans = []
        for name, (low, high) in self.limits.items():
            spans.append(
                tr("{name} {low:g} to {high:g}", name=name, low=low, high=high) if high > low else f"{name} {low:g}"
            )
        return listing(spans)
