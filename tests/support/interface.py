"""What a release offers, as plain data: its module paths, the names in its docs and `__all__`, flags and settings.

To record a release, with its `src` on PYTHONPATH: python tests/support/interface.py tests/reference/interface_X.json
"""

import argparse
import ast
import inspect
import json
import re
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

from pydantic import BaseModel

import cmw_ml
from cmw_ml.cli.main import build_parser
from cmw_ml.study.settings import Settings
from cmw_ml.walls.simulation import Simulation

_NO_LIBRARY = ("cmw_ml.cli", "cmw_ml.app", "cmw_ml.study.steps")
_IN_RESULTS = {"Assumption", "Verdict"}  # Users meet these classes as fields of an assessment.


def parameters(thing):
    """[name, kind, is optional] for each parameter of a function or class; None for anything else."""
    if not callable(thing) or not (inspect.isclass(thing) or inspect.isroutine(inspect.unwrap(thing))):
        return None
    try:
        found = inspect.signature(thing).parameters.values()
    except ValueError:  # An exception takes whatever its built-in base does.
        return None
    return [[p.name, p.kind.name, p.default is not p.empty or p.kind.name.startswith("VAR_")] for p in found]


def members(kind):
    """The public methods, attributes and fields that this package gives a class."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("cmw_ml")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if not name.startswith("_") or name == "__call__")


def _defined_names(module):
    names = set()
    for node in ast.parse(Path(module.__file__).read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names |= {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return {name for name in names if not name.startswith("_") and hasattr(module, name)}


def _code_in_the_docs(root):
    """Every code block, code span and notebook cell."""
    pages = [file.read_text(encoding="utf-8") for file in (root / "README.md", *root.glob("docs/*.md"))]
    pieces = [piece for page in pages for piece in re.findall(r"```.*?```|`[^`\n]+`", page, re.DOTALL)]
    for file in root.glob("notebooks/*.ipynb"):
        pieces += ["".join(cell["source"]) for cell in json.loads(file.read_text(encoding="utf-8"))["cells"]]
    return "\n".join(pieces)


def modules():
    source = Path(cmw_ml.__file__).parents[1]
    paths = (file.relative_to(source).with_suffix("").parts for file in sorted(source.glob("cmw_ml/**/*.py")))
    return [import_module(".".join(parts).removesuffix(".__init__")) for parts in paths]


@cache
def offered():
    """Each module, with the names that its `__all__`, the docs or the notebooks offer."""
    code, found = _code_in_the_docs(Path(cmw_ml.__file__).parents[2]), {}
    quoted, exported = set(re.findall(r"`(\w+)[`(]", code)), {n for m in modules() for n in getattr(m, "__all__", ())}
    for module in modules():
        path, own = module.__name__, _defined_names(module)
        last, names = path.rpartition(".")[2], set(getattr(module, "__all__", ()))
        for imported in re.findall(rf"from {re.escape(path)} import (\([^)]*\)|.*)", code):
            names |= set(re.findall(r"\w+", imported.partition("#")[0]))
        if not path.startswith(_NO_LIBRARY):
            names |= own & set(re.findall(rf"\b{last}\.(\w+)", code))
            names |= {name for name in own & quoted - exported if re.search("_|[A-Z][a-z]", name)}
            if f"`{path}`" in code or (last.endswith("_plots") and last in quoted):  # It is offered as a whole.
                names |= {
                    name for name in own if inspect.isclass(it := getattr(module, name)) or inspect.isfunction(it)
                }
        found[module] = sorted(names | own & _IN_RESULTS)
    return found


def python_names():
    """Parameters by `module`, `module:name` and `module:Class.member`."""
    found, seen = {}, set()
    for module, names in offered().items():
        path = module.__name__
        if names:  # A module is not public merely because it exists.
            found[path] = None
        for name in names:
            found[f"{path}:{name}"] = parameters(thing := getattr(module, name))
            if inspect.isclass(thing) and thing not in seen:
                seen.add(thing)
                found |= {f"{path}:{name}.{each}": parameters(getattr(thing, each, None)) for each in members(thing)}
    return found


def command_line(parser=None, command="cmw-ml"):
    """Each command, and each of its arguments by flag or by position."""
    found, position = {command: None}, 0
    for action in (parser or build_parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, child in action.choices.items():
                found |= command_line(child, f"{command} {name}")
            continue
        position += not action.option_strings
        choices = None if action.choices is None else list(action.choices)
        required = action.required and action.nargs != "*"
        for flag in action.option_strings or [f"<{position}>"]:
            found[f"{command} {flag}"] = {"values": action.nargs, "required": required, "choices": choices}
    return found


def settings_keys(section=Settings, prefix=""):
    keys = []
    for name, field in section.model_fields.items():
        keys.append(prefix + name)
        kind = Simulation if keys[-1] == "simulate" else field.annotation
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            keys += settings_keys(kind, f"{prefix}{name}.")
    return keys


if __name__ == "__main__":
    parts = {"python": python_names(), "commands": command_line(), "settings": dict.fromkeys(settings_keys())}
    blocks = []
    for part, entries in parts.items():
        lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        blocks.append(f'"{part}": {{\n{lines}\n}}')
    with open(sys.argv[1], "x", encoding="utf-8") as snapshot:
        snapshot.write("{\n" + ",\n".join(blocks) + "\n}\n")
