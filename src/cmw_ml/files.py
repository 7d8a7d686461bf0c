"""Writing files so that a reader sees the old content or the new, never a part."""

import json
import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.language import tr

PathLike = str | os.PathLike[str]


def write_bytes(path: PathLike, content: bytes) -> None:
    """Write beside the target, then rename. The next write reuses what a killed run left."""
    target = Path(path).resolve()
    partial = target.with_name(f".{target.name}.partial")
    try:
        if target.exists() and not target.is_file():  # A device or a pipe cannot be renamed over.
            target.write_bytes(content)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            tr(
                "Cannot write {path}: {cause}. Close it if it is open, or choose another place.",
                path=path,
                cause=error.strerror,
            )
        ) from error


def write_text(path: PathLike, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


def write_json(path: PathLike, content: Any) -> None:
    """Write strict JSON, in which a number that could not be estimated is null."""
    write_text(path, json.dumps(_finite(content), indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def read_json(path: PathLike) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def protect_inputs(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike | None]) -> None:
    """Refuse an output that is an input under any name: a link, or another spelling of the path."""
    sources = [source for source in inputs if source and Path(source).exists()]
    for output in outputs:
        if output and Path(output).exists() and any(Path(output).samefile(source) for source in sources):
            raise InputError(
                tr("{output} is an input, and output never replaces input. Choose another place.", output=output)
            )


def _finite(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _finite(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_finite(value) for value in content]
    if isinstance(content, float) and not math.isfinite(content):
        return None
    return content
