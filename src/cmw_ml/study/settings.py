"""The study's settings: params.yaml, checked. Every key is optional, and params.yaml explains each."""

import io
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator, model_validator
from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.constructor import SafeConstructor

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.messages.log import warn
from cmw_ml.messages.phrases import listing, quoted
from cmw_ml.systems import SYSTEMS

SIMULATED = "data/raw/simulated.csv"
Seed = Annotated[int, Field(ge=0, lt=2**31)]
Checked = TypeVar("Checked", bound=BaseModel)


def _path_as_text(value: Any) -> Any:
    return str(value) if isinstance(value, Path) else value


def _as_list(value: Any) -> Any:
    """Take one value for a list of one."""
    return [value] if isinstance(value, str | int | float) else value


def _values_by_header(given: Any) -> Any:
    """Take a mapping, or a list of "HEADER=VALUE" as on the command line.

    >>> _values_by_header(["Mode=shear", "Mode=mixed"]), _values_by_header({"Retrofitted": 0})
    ({'Mode': ['shear', 'mixed']}, {'Retrofitted': [0]})
    """
    if isinstance(given, dict):
        return {header: _as_list("" if values is None else values) for header, values in given.items()}
    found: dict[str, list[str]] = {}
    for entry in _as_list(given) or []:
        header, _, value = str(entry).rpartition("=")
        if not header:
            raise ValueError(f'{entry!r} is not "HEADER=VALUE"')
        found.setdefault(header.strip(), []).append(value.strip())
    return found


def _expressions_by_name(given: Any) -> Any:
    """Take a mapping, or a list of "NAME=EXPRESSION" as on the command line.

    >>> _expressions_by_name(["load_ratio = sigma_0 / f_m"])
    {'load_ratio': 'sigma_0 / f_m'}
    """
    if isinstance(given, dict):
        return given
    found = {}
    for entry in _as_list(given) or []:
        name, equals, expression = str(entry).partition("=")
        if not equals:
            raise ValueError(f'{entry!r} is not "NAME=EXPRESSION"')
        if name.strip() in found:
            raise ValueError(f"{name.strip()} is defined twice")
        found[name.strip()] = expression.strip()
    return found


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class Data(Section):
    path: Annotated[str, BeforeValidator(_path_as_text)] = SIMULATED
    sheet: str | None = None
    columns: dict[str, str] = {}
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    target: Annotated[str, Field(min_length=1)] = "tau"
    inputs: Annotated[list[str], Field(min_length=1)] | None = None
    extra_inputs: list[str] = []
    estimate_tau_m0: bool = False
    system: str | None = None  # None is taken as confined, and is called an assumption where nothing shows it.
    gaps: Literal["stop", "drop", "fill"] = "stop"
    drop_incomplete: bool = False  # The same as `gaps: drop`.
    missing: Annotated[list[str], BeforeValidator(_as_list)] = []
    unreadable: Literal["stop", "blank"] = "stop"
    combine: Literal["mean", "min", "max"] | None = None
    keep: Annotated[dict[str, list[str]], BeforeValidator(_values_by_header)] = {}
    define: Annotated[dict[str, str], BeforeValidator(_expressions_by_name)] = {}

    @field_validator("system")
    @classmethod
    def _known_system(cls, system: str | None) -> str | None:
        if system is not None and system not in SYSTEMS:
            raise ValueError(f"choose {listing(SYSTEMS, last='or')}")
        return system

    @model_validator(mode="after")
    def _one_rule_for_gaps(self) -> Self:
        if self.drop_incomplete and self.gaps == "fill":
            raise ValueError("drop_incomplete leaves out the rows that gaps: fill would keep, so give only one")
        return self


class Models(Section):
    names: list[str] | None = None
    anchor: str | None = None
    options: dict[str, dict[str, Any]] = {"calibrated_formula": {"formula": "riahi_2009"}}


class Evaluate(Section):
    seed: Seed = 2010
    runs: Annotated[int, Field(ge=1)] = 10
    folds: Annotated[int, Field(ge=2)] = 5
    campaign_folds: Annotated[int, Field(ge=2)] = 25


class Sensitivity(Section):
    levels: Annotated[int, Field(ge=2, le=101)] = 7


class Compare(Section):
    seed: Seed = 2010
    bootstrap: Annotated[int, Field(ge=100)] = 2000
    own_formulas: list[str] = []
    groups: Annotated[list[str], BeforeValidator(_as_list)] = []


class Train(Section):
    model: str | None = None
    level: Annotated[float, Field(gt=0, lt=1)] = 0.9
    choose_again: bool = False


class Track(Section):
    experiment: Annotated[str, Field(min_length=1)] = "cmw-ml"


class Settings(Section):
    data: Data = Data()
    simulate: dict[str, Any] = {}  # Checked by its own step, so that no other stage depends on the simulator.
    models: Models = Models()
    evaluate: Evaluate = Evaluate()
    sensitivity: Sensitivity = Sensitivity()
    compare: Compare = Compare()
    train: Train = Train()
    track: Track = Track()
    jobs: Annotated[int, Field(ge=-1)] = -1

    @field_validator("jobs")
    @classmethod
    def _some_workers(cls, jobs: int) -> int:
        if jobs == 0:
            raise ValueError("give a count of processes, or -1 for one a core")
        return jobs

    def changed(self, changes: dict[str, Any]) -> "Settings":
        """Return a copy with values replaced by dotted key, such as `evaluate.runs`."""
        content = self.model_dump()
        for key, value in changes.items():
            section, _, name = key.rpartition(".")
            (content.setdefault(section, {}) if section else content)[name] = value
        return checked(Settings, content, "The settings")


def checked(kind: type[Checked], content: Any, source: str, prefix: tuple[str, ...] = ()) -> Checked:
    """Return the content as that kind of settings. Raises `InputError` with every fault, named by its key."""
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        lines = []
        for fault in error.errors():
            key = ".".join(map(str, (*prefix, *fault["loc"]))) or "the top level"
            if fault["type"] == "extra_forbidden":
                lines.append(f"{key}: no such setting")
            elif fault["type"] == "value_error" and isinstance(fault["input"], dict):
                lines.append(f"{key}: {fault['ctx']['error']}")
            else:
                lines.append(f"{key} is {fault['input']!r}: {fault['msg']}")
        listed = "".join(f"\n  - {line}." for line in lines)
        raise InputError(
            f"{source} cannot be used:{listed}\nCorrect these; params.yaml explains each setting."
        ) from None


def read_settings(path: PathLike) -> Settings:
    """Return the checked settings in the file `path`, which is like params.yaml."""
    try:
        content = parse_yaml(Path(path).read_bytes())
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Name a settings file such as params.yaml."
        ) from None
    except YAMLError as error:
        raise InputError(f"{path} is not valid YAML in UTF-8. Correct it: {error}") from None
    return checked(Settings, content or {}, str(path))


class _LastKeyWins(SafeConstructor):
    def check_mapping_key(self, node: Any, key_node: Any, mapping: Any, key: Any, value: Any) -> bool:
        if key in mapping:
            warn(f"The settings give {quoted(key)} again in line {key_node.start_mark.line + 1}. The last one is used.")
        return True


def parse_yaml(content: bytes) -> Any:
    """Return the content of a YAML file. Of a key that is given twice, the last one is used, with a warning."""
    yaml = YAML(typ="safe", pure=True)
    yaml.Constructor = _LastKeyWins
    return yaml.load(content)


def to_yaml(content: Any) -> str:
    """Return the content as YAML, with its keys in their order."""
    yaml = YAML(typ="safe", pure=True)
    text = io.StringIO()
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.dump(content, text)
    return text.getvalue()
