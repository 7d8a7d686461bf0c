"""The package's public interface as plain data.

To record a release, with its `src` on PYTHONPATH: python tests/support/interface.py tests/reference/interface_vN.json
"""

import argparse
import ast
import inspect
import json
import sys
from importlib import import_module
from pathlib import Path

from pydantic import BaseModel

import cmw_ml
from cmw_ml.cli.main import build_parser
from cmw_ml.study.settings import Settings
from cmw_ml.walls.simulation import Simulation


def parameters(thing):
    """[name, kind, is optional] for each parameter of a function or class; None for anything else."""
    if not (inspect.isclass(thing) or inspect.isroutine(inspect.unwrap(thing) if callable(thing) else thing)):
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


def _public_names(file, module):
    names = set(getattr(module, "__all__", ()))
    for node in ast.parse(file.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined = [node.name]
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            defined = [n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
        else:
            continue
        names.update(name for name in defined if not name.startswith("_") and hasattr(module, name))
    return sorted(names)


def python_names():
    """Parameters by `module`, `module:name` and `module:Class.member`."""
    found, source = {}, Path(cmw_ml.__file__).parents[1]
    for file in sorted((source / "cmw_ml").rglob("*.py")):
        path = ".".join(file.relative_to(source).with_suffix("").parts).removesuffix(".__init__")
        module, found[path] = import_module(path), None
        for name in _public_names(file, module):
            thing = getattr(module, name)
            found[f"{path}:{name}"] = parameters(thing)
            if inspect.isclass(thing) and thing.__module__ == path:
                for member in members(thing):
                    found[f"{path}:{name}.{member}"] = parameters(getattr(thing, member, None))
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
