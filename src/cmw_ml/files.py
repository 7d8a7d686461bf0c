"""Writing files so that a reader sees the old content or the new, never a part."""

import hashlib
import json
import math
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message

PathLike = str | os.PathLike[str]
INCOMPLETE = "INCOMPLETE.txt"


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
        raise unwritable(path, error) from error


def publish(folder: Path, files: Mapping[Path, bytes], removed: Iterable[Path] = ()) -> None:
    """Replace a set of results in a folder, so that old and new files never stand side by side.

    Every new file is written, hidden, beside its place. Then all the old ones are set aside, the last of `files`
    first, and the new ones moved in. An error puts the old ones back. A kill leaves `INCOMPLETE` in the folder.
    """
    marker, places = folder / INCOMPLETE, {path.resolve(): content for path, content in files.items()}
    old = [path for path in (*reversed(places), *removed) if path.exists()]
    moves = [(path, _hidden(path, "old")) for path in old] + [(_hidden(path, "new"), path) for path in places]
    was_whole, done, path = not marker.exists(), 0, folder
    try:
        for path in old:
            path.open("r+b").close()  # It fails on a file that a spreadsheet holds open.
        for path, content in places.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            _hidden(path, "new").write_bytes(content)
        text = tr("A run was stopped while it wrote its results here. Do not use them. Run it again.")
        (path := marker).write_text(text + "\n", encoding="utf-8")
        for path, place in moves:
            done += 1
            path.replace(place)
    except BaseException as error:
        with suppress(OSError):
            for source, place in reversed(moves[:done]):
                if not source.exists():
                    place.replace(source)
            if was_whole:
                marker.unlink(missing_ok=True)
        for place in places:
            with suppress(OSError):
                _hidden(place, "new").unlink()
        if isinstance(error, OSError):
            raise unwritable(path, error) from error
        raise
    marker.unlink()
    for path in (*places, *old):
        _hidden(path, "old").unlink(missing_ok=True)


def _hidden(path: Path, kind: str) -> Path:
    return path.with_name(f".{path.name}.{kind}.partial")


def unwritable(path: PathLike, error: OSError) -> InputError:
    text = tr(
        "Cannot write {path}: {cause}. Close it if it is open, or choose another place.",
        path=path,
        cause=error.strerror,
    )
    return InputError(text)


def write_text(path: PathLike, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


def write_json(path: PathLike, content: Any) -> None:
    """Write strict JSON, in which a number that could not be estimated is null."""
    write_text(path, json.dumps(_finite(content), indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def read_json(path: PathLike) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def sha256(path: PathLike) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def protect_inputs(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike | None]) -> None:
    """Refuse an output that is an input under any name: a link, or another spelling of the path."""
    sources = [source for source in inputs if source and Path(source).exists()]
    for output in outputs:
        if output and Path(output).exists() and any(Path(output).samefile(source) for source in sources):
            raise InputError(
                tr("{output} is an input, and output never replaces input. Choose another place.", output=output)
            )


def without_folders(messages: Iterable[str], inputs: Iterable[object]) -> tuple[Message, ...]:
    """A report goes to other people, so it names its input files without their folders.

    Of `inputs`, only paths count, and a folder stands for its files.

    >>> without_folders(["jobs/house/ns.txt: it is short."], ["jobs/house/ns.txt", None])
    ('ns.txt: it is short.',)
    """
    paths = [os.fspath(each) for each in inputs if isinstance(each, str | os.PathLike)]
    files = {
        str(file) for path in paths for file in (Path(path).glob("*") if Path(path).is_dir() else (path, Path(path)))
    }

    def shortened(text: str) -> str:
        for file in sorted(files, key=len, reverse=True):
            text = text.replace(file, Path(file).name)
        return text

    return tuple(dict.fromkeys(Message(message).with_values(shortened) for message in messages))


def _finite(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _finite(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_finite(value) for value in content]
    if isinstance(content, float) and not math.isfinite(content):
        return None
    return content
