"""What a predictor knows about itself, in built-in types that any later Python and pandas can unpickle."""

import platform
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import scipy
import sklearn

from cmw_ml.errors import InputError
from cmw_ml.version import __version__

#: Of a study's predictor. Version 2 has words, gaps, concrete walls, three more models and the shifted log.
FORMAT_VERSION = 2
#: Of Eq. 8 and of a calibration, whose base has a version of its own.
PLAIN_FORMAT_VERSION = 1


def check_format(version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"This predictor has format version {version}, and this cmw-ml reads up to {FORMAT_VERSION}. "
            "Upgrade cmw-ml."
        )


def library_versions() -> dict[str, str]:
    libraries = {"scikit-learn": sklearn, "numpy": np, "scipy": scipy, "pandas": pd}
    versions = {name: library.__version__ for name, library in libraries.items()}
    return {"cmw-ml": __version__, "python": platform.python_version(), **versions}


@dataclass(frozen=True)
class Record:
    """The stored format. A new field needs a default, and any other change a new `FORMAT_VERSION`."""

    model: str
    inputs: list[str]  # The columns that the model takes.
    study_inputs: list[str]  # The columns whose training range is checked.
    options: dict[str, Any]
    chosen: dict[str, Any]  # What the inner search chose.
    training: dict[str, list[Any]]
    fitted: list[float]  # The model's own values for the training walls, to check a reloaded one against.
    calibration: str  # The protocol that `log_ratios` come from.
    log_ratios: list[float]
    scores: dict[str, dict[str, float | None]]
    weaknesses: list[str]
    notes: list[str]
    data_sha256: str
    coverage: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=library_versions)
    input_units: dict[str, str] = field(default_factory=dict)  # Of the extra inputs that stated one.
    words: dict[str, list[str]] = field(default_factory=dict)  # Of each study input that holds words.
    gaps: bool = False  # Whether some training wall lacks an input.
