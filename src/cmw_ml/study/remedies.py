"""From a refused table to the settings with which it can be read. Each proposal is tried before it is made."""

import json
import re
import shlex
from collections.abc import Callable, Sequence
from typing import Any

from cmw_ml.errors import Fix, InputError
from cmw_ml.messages.log import collect_cautions
from cmw_ml.messages.message import Message, joined
from cmw_ml.study.settings import Data
from cmw_ml.walls.reading import UNREAD, WallTable
from cmw_ml.walls.vocabulary import is_likely

#: The settings in the order in which they are tried. A wrong system or unit also causes the later problems.
_ORDER = ("system", "columns", "combine", "unreadable", "missing", "inputs", "gaps")
_MOST_TRIALS = 12

Reader = Callable[[Data], WallTable]


def with_remedy(error: InputError, data: Data, read: Reader) -> InputError:
    """Return the error, ending with the flags that get past it. Its `fixes` are the same changes, as data."""
    with collect_cautions(quiet=True):
        changed, remaining = _search(error, data, read)
    fixes = _differences(data, changed)
    parts: dict[str, Any] = {"problems": error.problems, "likely_cause": error.likely_cause, "advice": error.advice}
    if not fixes:
        return InputError(*error.args, **parts)
    lead = "The table can be read as it is, with these settings. Check that each is right for your walls."
    if remaining is not None:
        lead = "These settings get past a part of this. Check that each is right for your walls."
    lines = [
        lead,
        "In params.yaml, add under data:",
        *(f"  {fix.setting}: {json.dumps(fix.value, ensure_ascii=False)}" for fix in fixes),
        "Or add to the command:",
        "  " + " ".join(flag for fix in fixes for flag in _flags(fix)),
    ]
    for_a_terminal = Message("[[{advice}]]", values={"advice": "\n".join(lines)})
    return InputError(joined([error, for_a_terminal], "\n"), fixes=fixes, **parts)


def _search(error: InputError, data: Data, read: Reader) -> tuple[Data, InputError | None]:
    """Apply the reader's fixes until the table is read. Return the settings, and the error that remains, if any."""
    for _ in range(_MOST_TRIALS):
        trials = (apply_fixes(data, [fix for fix in error.fixes if fix.setting == setting]) for setting in _ORDER)
        changed = next((trial for trial in trials if trial != data), None)
        if changed is None:
            break
        data = changed
        try:
            table = read(data)
        except InputError as next_error:
            error = next_error
        else:
            return _with_campaign(data, table, read), None
    return data, error


def _with_campaign(data: Data, table: WallTable, read: Reader) -> Data:
    """Add the column that seems to name the sources. Without it, the error on unseen campaigns is not known."""
    likely = [header for header in table.frame.attrs.get(UNREAD, ()) if is_likely(header, "campaign")]
    if "campaign" in table.frame or not likely:
        return data
    changed = apply_fixes(data, [Fix("columns", {likely[0]: "campaign"})])
    try:
        read(changed)
    except InputError:
        return data
    return changed


def apply_fixes(data: Data, fixes: Sequence[Fix]) -> Data:
    """Return the settings with these fixes. A list or a mapping is added to, and any other value is replaced."""
    for fix in fixes:
        earlier = getattr(data, fix.setting)
        value = fix.value
        if isinstance(earlier, dict):
            value = earlier | value
        elif isinstance(earlier, list):
            value = list(dict.fromkeys([*earlier, *value]))
        data = data.model_copy(update={fix.setting: value})
    return data


def _differences(before: Data, after: Data) -> list[Fix]:
    """Return what was added to each setting."""
    fixes = []
    for setting in _ORDER:
        old = getattr(before, setting)
        added = getattr(after, setting)
        if added == old:
            continue
        if isinstance(old, dict):
            added = {header: meaning for header, meaning in added.items() if old.get(header) != meaning}
        elif isinstance(old, list):
            added = [value for value in added if value not in old]
        fixes.append(Fix(setting, added))
    return fixes


def _flags(fix: Fix) -> list[str]:
    """Return a fix as it is typed.

    >>> _flags(Fix("columns", {"H": "height [m]"})), _flags(Fix("missing", ["-999"]))
    (['--column "H=height [m]"'], ['--missing -999'])
    """
    if fix.setting == "columns":
        return [f"--column {_for_a_shell(f'{header}={meaning}')}" for header, meaning in fix.value.items()]
    if fix.setting == "inputs":
        return [f"--inputs {_for_a_shell(','.join(fix.value))}"]
    values: list[Any] = fix.value if isinstance(fix.value, list) else [fix.value]
    return [f"--{fix.setting} {_for_a_shell(value)}" for value in values]


def _for_a_shell(text: str) -> str:
    """Quote a value. Double quotes work in every shell, unless the text has a sign that they would act on."""
    if re.fullmatch(r"[\w.,-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
