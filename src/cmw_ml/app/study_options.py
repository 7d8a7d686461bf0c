"""The options of a study as controls, and the `Settings` that they give.

The choices, the defaults and the checks come from the settings' own fields, and from the records of systems, targets,
formulas and models.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from cmw_ml.app.columns import Columns
from cmw_ml.app.state import Meaning, Tests
from cmw_ml.errors import Fix, InputError
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.models import BASELINE
from cmw_ml.messages.labels import LABELS, label
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.phrases import listing
from cmw_ml.quantities import QUANTITIES
from cmw_ml.reporting.names import readable
from cmw_ml.study.remedies import apply_fixes
from cmw_ml.study.settings import Data, Settings
from cmw_ml.systems import CONFINED, SYSTEMS, USUAL_INPUTS, default_inputs
from cmw_ml.tables.headers import IGNORE
from cmw_ml.targets import TARGETS, Target, target_named
from cmw_ml.walls.labels import system_named
from cmw_ml.walls.own_formulas import formula_name
from cmw_ml.walls.target_column import find_target

Choices = list[tuple[str, str]]  # Each value, with its words.
_DEFAULTS = Settings().model_dump()


@dataclass(frozen=True)
class Option:
    """A setting that has a control. The tab holds its value as text.

    Attributes:
        key: The setting's section and name in params.yaml.
        kind: `choice` is a list, `number` a field, and `lines` a box with one entry on each line.
        label, help: The words over the control and under it.
    """

    key: str
    kind: Literal["choice", "number", "lines"]
    label: str
    help: str = ""

    @property
    def id(self) -> str:
        """The id of its control."""
        return "option-" + self.key.partition(".")[2]

    @property
    def default(self) -> str:
        """The setting's default, as the control shows it."""
        section, _, name = self.key.partition(".")
        return str(_DEFAULTS[section][name] or "")

    def text(self, tests: Tests) -> str:
        """Return what the control holds."""
        return tests.options.get(self.key, self.default)

    def lines(self, tests: Tests) -> list[str]:
        """Return the lines of the control that are not blank."""
        return [line.strip() for line in self.text(tests).splitlines() if line.strip()]

    def value(self, tests: Tests) -> Any:
        """Return the value that the control gives its setting."""
        if self.kind == "lines":
            return self.lines(tests)
        return self.text(tests).strip() or self.default or None


SYSTEM = Option("data.system", "choice", tr_later("System of the walls"))
TARGET = Option("data.target", "choice", tr_later("Target: what the study learns"))
KEEP = Option(
    "data.keep",
    "lines",
    tr_later("Rows to keep"),
    tr_later("Write one HEADER=VALUE on each line. Values of one header are alternatives."),
)
GAPS = Option("data.gaps", "choice", tr_later("A row with a missing value"))
MISSING = Option(
    "data.missing",
    "lines",
    tr_later("Marks for missing values"),
    tr_later("Write one on each line, such as -999. HEADER=0 holds in that column alone."),
)
UNREADABLE = Option("data.unreadable", "choice", tr_later("A cell that is not a number"))
COMBINE = Option("data.combine", "choice", tr_later("How to combine the directions of loading"))
DEFINE = Option(
    "data.define",
    "lines",
    tr_later("Definitions of new columns"),
    tr_later(
        "Write one NAME=EXPRESSION on each line, each with its own name. Put a header of your table between "
        "backticks: `HEADER`."
    ),
)
OWN_FORMULAS = Option(
    "compare.own_formulas",
    "lines",
    tr_later("Your own formulas"),
    tr_later("Write one column or definition on each line, with its unit, such as Vn [kN]."),
)
ANCHOR = Option("models.anchor", "choice", tr_later("Anchor: the formula that the anchored models start from"))
GROUPS = Option(
    "compare.groups",
    "lines",
    tr_later("Groups"),
    tr_later("Write one header on each line. The report gives the scores for each of its values."),
)
RUNS = Option(
    "evaluate.runs",
    "number",
    tr_later("Runs of random folds"),
    tr_later("Give a whole number, from 1. Fewer runs take less time."),
)
OPTIONS = {
    option.key: option
    for option in (SYSTEM, TARGET, KEEP, GAPS, MISSING, UNREADABLE, COMBINE, DEFINE, OWN_FORMULAS, ANCHOR, GROUPS, RUNS)
}
#: The words for each value of the settings that have a fixed list.
_WORDS = {
    "": tr_later("Not chosen"),
    "stop": tr_later("Stop, and show it"),
    "drop": tr_later("Leave the row out, and list it"),
    "fill": tr_later("Impute a missing input"),
    "blank": tr_later("Take it as missing"),
    "mean": tr_later("The mean"),
    "min": tr_later("The smaller"),
    "max": tr_later("The larger"),
}


def chosen_target(tests: Tests) -> Target:
    """Return the record of the target that was chosen, even if the reader will refuse it."""
    name = TARGET.value(tests)
    try:
        return find_target(name)
    except InputError:
        return target_named(name)


def quantity_label(name: str) -> str:
    """Return the words for one of our columns, with its symbol. Any other name stays as it is."""
    if name not in QUANTITIES:
        return name
    return f"{label(name)} ({QUANTITIES[name].symbol})"


def target_label(target: Target) -> str:
    """Return the words for a target, with its unit."""
    if target.name not in TARGETS:
        return target.with_unit(target.label)
    return target.with_unit(tr(target.label).capitalize())


@dataclass(frozen=True)
class StudyForm:
    """The options for one uploaded table: what each control offers, and the settings that they give."""

    tests: Tests
    columns: Columns

    def settings(self) -> Settings:
        """Return the study's settings. A control whose text cannot be used is marked, and raises `InputError`."""
        changes = {f"data.{name}": value for name, value in self.columns.options.items()}
        changes["data.path"] = str(self.columns.path)
        changes["data.estimate_tau_m0"] = self.tests.estimate_tau_m0
        changes["data.inputs"] = self._chosen_inputs()
        changes["models.names"] = [name for name, is_ticked in sorted(self.tests.models.items()) if is_ticked] or None
        for option in OPTIONS.values():
            changes[option.key] = self._checked(option)
        return Settings().changed(changes)

    def _checked(self, option: Option) -> Any:
        value = option.value(self.tests)
        try:
            Settings().changed({option.key: value})
        except InputError:
            remedy = tr(option.help) if option.help else tr("Choose again.")
            self.columns.visit.marks[option.id] = remedy
            text = tr("“{option}” cannot be used. {remedy}", option=tr(option.label), remedy=remedy)
            raise InputError(text) from None
        return value

    def _chosen_inputs(self) -> list[str] | None:
        """Return the inputs that are ticked, or None if they are the system's usual ones."""
        ticked = [name for name, is_ticked in self.inputs().items() if is_ticked]
        if not ticked:
            raise InputError(tr("Choose at least one input for the study."))
        return None if tuple(ticked) == self._usual_inputs() else ticked

    def _systems(self) -> set[str]:
        """Return the systems that the table states, or else the one that was chosen or is assumed."""
        chosen = SYSTEM.value(self.tests) or CONFINED
        written = [value for each in self.columns.choices if each.meaning == "system" for value in each.column.values]
        stated = {system_named(value, chosen) for value in written}
        return stated & SYSTEMS.keys() or {chosen}

    def _usual_inputs(self) -> tuple[str, ...]:
        return default_inputs(self._systems())

    def _own_headers(self) -> list[str]:
        """Return the headers of the columns that are none of ours."""
        return [each.column.header for each in self.columns.choices if each.column.header and each.meaning == IGNORE]

    def _defined_names(self) -> list[str]:
        labels = [line.partition("=")[0] for line in DEFINE.lines(self.tests) if "=" in line]
        return [formula_name(text)[0] for text in labels]

    def inputs(self) -> dict[str, bool]:
        """Return whether each possible input is ticked: our quantities, the table's own columns and the definitions."""
        usual = self._usual_inputs()
        systems = [SYSTEMS[name] for name in self._systems() if name in SYSTEMS]
        of_the_system = [name for name in USUAL_INPUTS if any(system.has(name) for system in systems)]
        in_the_table = [each.meaning for each in self.columns.choices if each.meaning in QUANTITIES]
        results = chosen_target(self.tests).results
        offered = [*usual, *of_the_system, *in_the_table, *self._own_headers(), *self._defined_names()]
        offered = [name for name in offered if name not in results]
        offered += [name for name, is_ticked in self.tests.inputs.items() if is_ticked]
        return {name: self.tests.inputs.get(name, name in usual) for name in offered}

    def models(self) -> Choices:
        """Return the models that can be chosen. The mean is always evaluated."""
        from cmw_ml.learning.models.catalogue import MODELS  # It loads scikit-learn, which the other views do without.

        return [(name, readable(name)) for name in MODELS if name != BASELINE]

    def choices(self, option: Option) -> Choices:
        """Return what a list offers. The value that it holds is always among them."""
        if option is SYSTEM:
            offered = {"": tr("Not stated")} | {name: tr(each.label).capitalize() for name, each in SYSTEMS.items()}
        elif option is TARGET:
            offered = {name: target_label(target) for name, target in TARGETS.items()}
            offered = offered | {name: name for name in self._own_targets() if name not in offered}
        elif option is ANCHOR:
            offered = {"": tr("The default")} | self._anchors()
        else:
            offered = {value: tr(_WORDS[value]) for value in _fixed_values(option)}
        held = option.text(self.tests)
        offered.setdefault(held, held)
        return list(offered.items())

    def _own_targets(self) -> list[str]:
        return [*self._own_headers(), *self._defined_names()]

    def _anchors(self) -> dict[str, str]:
        own = [formula_name(line)[0] for line in OWN_FORMULAS.lines(self.tests)]
        published = FORMULAS if chosen_target(self.tests).is_strength else ()
        return {name: readable(name, own) for name in (*own, *published)}

    def suggestions(self, option: Option) -> list[str]:
        """Return the lines that can be added to a box from a list, so that no header has to be typed."""
        columns = [each.column for each in self.columns.choices if each.column.header]
        with_few_values = [column for column in columns if len(column.values) > 1]
        lines: Iterable[str] = ()
        if option is KEEP:
            lines = (f"{column.header}={value}" for column in with_few_values for value in column.values)
        elif option is GROUPS:
            lines = (column.header for column in with_few_values)
        elif option is OWN_FORMULAS:
            lines = self._own_targets()
        return [" ".join(line.split()) for line in lines]

    def apply(self, fixes: Sequence[Fix]) -> None:
        """Set the controls to what the settings are with these fixes."""
        fixed = apply_fixes(self.settings().data, fixes)
        for fix in fixes:  # A system comes first, since it decides the usual inputs.
            value = getattr(fixed, fix.setting)
            if fix.setting == "columns":
                self._map_columns(fix.value)
            elif fix.setting == "inputs":
                self.tests.inputs = dict.fromkeys(USUAL_INPUTS, False) | dict.fromkeys(value, True)
            else:
                self.tests.options[f"data.{fix.setting}"] = "\n".join(value) if isinstance(value, list) else value

    def _map_columns(self, mapping: dict[str, str]) -> None:
        for header, meaning in mapping.items():
            choice = self.columns.find(header)
            if choice:
                name, unit = formula_name(meaning)
                self.tests.columns[str(choice.column.position)] = Meaning(field=name, unit=self.columns.symbol(unit))

    def in_words(self, fixes: Sequence[Fix]) -> list[tuple[str, str]]:
        """Return the name of each control that the fixes change, with its new value."""
        changes = []
        for fix in fixes:
            if fix.setting == "columns":
                changes += [self._column_in_words(header, meaning) for header, meaning in fix.value.items()]
            elif fix.setting == "inputs":
                changes.append((tr("Inputs"), listing(map(quantity_label, fix.value))))
            else:
                option = OPTIONS[f"data.{fix.setting}"]
                value = listing(fix.value) if option.kind == "lines" else dict(self.choices(option))[fix.value]
                changes.append((tr(option.label), value))
        return changes

    def _column_in_words(self, header: str, meaning: str) -> tuple[str, str]:
        choice = self.columns.find(header)
        name, unit = formula_name(meaning)
        words = tr("Not used") if name == IGNORE else name
        if name in LABELS:
            words = self.columns.labels.get(name, label(name))
        control = tr("Meaning of {column}", column=self.columns.name(choice) if choice else header)
        return control, f"{words} [{unit}]" if unit else words


def _fixed_values(option: Option) -> list[str]:
    """Return the values that a setting's type allows, with "" for None."""
    annotation = Data.model_fields[option.key.removeprefix("data.")].annotation
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    literal, _ = get_args(annotation)
    return ["", *get_args(literal)]
