"""Bring the message catalogues up to date with the sources, and list what is left to translate."""

import ast
import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

PACKAGE = Path(__file__).resolve().parents[1] / "src" / "cmw_ml"
#: The argument of each function that is the message. A context stands before it.
KEYWORDS = {"tr": 0, "tr_later": 0, "tr_as": 1}

Key = tuple[str, str]  # The message, and its context or "".


def calls(file: Path) -> Iterator[list[ast.expr]]:
    """The context, if any, and the message of each call. Babel would miss one in an f-string, and take `x.tr()`."""
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in KEYWORDS:
            yield node.args[: KEYWORDS[node.func.id] + 1]


def extract() -> set[Key]:
    """Every message in the Python and Jinja sources."""
    keys = set()
    for file in PACKAGE.rglob("*.py"):
        for arguments in calls(file):
            texts = [str(argument.value) for argument in arguments if isinstance(argument, ast.Constant)]
            if len(texts) == len(arguments):
                keys.add((texts[-1], "".join(texts[:-1])))
    for file in PACKAGE.rglob("*.html"):
        found = extract_from_file(
            "jinja2.ext:babel_extract", file, {"tr": (1,), "tr_as": ((1, "c"), 2)}, options={"silent": "false"}
        )
        keys |= {(str(message), context or "") for _, message, _, context in found}
    return keys


def translations(path: Path) -> dict[Key, str]:
    with path.open("rb") as file:
        return {(str(entry.id), entry.context or ""): str(entry.string) for entry in read_po(file) if entry.id}


def write(path: Path, entries: dict[Key, str]) -> None:
    """Sorted, and with no line numbers. The header stays as written: Babel's has dates and a made-up address."""
    catalogue, body = Catalog(), io.BytesIO()
    for (message, context), text in sorted(entries.items()):
        catalogue.add(message, text, context=context or None).flags.clear()
    write_po(body, catalogue, width=0, omit_header=True)
    header = path.read_bytes().replace(b"\r\n", b"\n").split(b"\n\n")[0].rstrip()
    path.write_bytes(header + b"\n\n" + body.getvalue().strip() + b"\n")


def update(path: Path, keys: set[Key]) -> None:
    """A country's catalogue, such as es_PE.po, has only the messages that it words differently."""
    known = translations(path)
    keys = keys & known.keys() if "_" in path.stem else keys
    write(path, {key: known.get(key, "") for key in keys})
    for key in sorted(known.keys() - keys):
        print(f"Removed: {key[0]}\n         {known[key]}")
    for key in (missing := sorted(key for key in keys if not known.get(key))):
        print(f"To translate: {key[0]}")
    print(f"{path.name}: {len(keys)} messages, {len(missing)} to translate.")


if __name__ == "__main__":
    for catalogue_file in sorted(PACKAGE.glob("messages/locale/*.po")):
        update(catalogue_file, extract())
