"""Writing files so that a reader sees the old content or the new, never a part."""

import errno
import hashlib
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from cmw_ml.errors import InputError
from cmw_ml.messages.language import tr
from cmw_ml.messages.message import Message

PathLike = str | os.PathLike[str]
INCOMPLETE = "INCOMPLETE.txt"
# Git and DVC ignore every name of the form `.*.partial`.
_FOLDER_LOCK = ".cmw-ml.partial"
_JOURNAL = ".cmw-ml.journal.partial"
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP)


class _Entry(NamedTuple):
    """A line of the journal: a file that `publish` moves in or out, and the SHA-256 of its content."""

    path: Path
    digest: str


def write_bytes(path: PathLike, content: bytes) -> None:
    """Write a hidden file beside the target, then rename it.

    Writers of one target take turns. The next write reuses and removes what a killed one left.
    """
    target = Path(path).resolve()
    partial = target.with_name(f".{target.name}.partial")
    with _writing(path):
        if target.exists() and not target.is_file():  # A device or a pipe cannot be renamed over.
            target.write_bytes(content)
            return
        with _holding(_hidden(target, "lock"), path):
            try:
                partial.write_bytes(content)
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder if need be, and keep other runs from publishing in it until the block ends.

    A caller that looks at the folder to decide what to publish or remove does both in one block. Blocks may nest.
    """
    with _holding(folder.resolve() / _FOLDER_LOCK, folder):
        yield


@contextmanager
def _holding(lock_file: Path, place: PathLike) -> Iterator[None]:
    """Wait for a lock, hold it during the block, and remove its file. An error names `place`.

    The system frees the lock of a killed process. On a network drive that has no locks, the block runs without one.
    """
    from filelock import FileLock  # Commands that write nothing start sooner without it.

    lock = FileLock(lock_file, is_singleton=True, fallback_to_soft=False)
    with _writing(place):
        lock_file.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
    try:
        yield
    finally:
        # The file goes while it is still locked, and filelock tries again if it finds that it locked a removed file.
        # Windows refuses this step, and there filelock removes the file itself.
        is_outermost = lock.lock_counter <= 1
        if is_outermost:
            with suppress(OSError):
                lock_file.unlink()
        lock.release()


def publish(folder: Path, files: Mapping[Path, bytes], removed: Iterable[Path] = ()) -> None:
    """Replace a set of results in a folder, so that the files of two runs never stand side by side.

    Runs take turns. Every new file is written, hidden, beside its place. Then all the old ones are set aside, the last
    of `files` first, and the new ones are moved in. An error puts the old ones back.

    A kill leaves `INCOMPLETE` in the folder, and a hidden journal of the files that were being moved. From that
    journal, the next call removes what is left of both runs.
    """
    with locked(folder), _writing(folder):
        unwanted = dict.fromkeys([*removed, *left_by_stopped_run(folder)])
        replaced = [path for path in reversed(list(files)) if path.exists()]
        stale = [path for path in unwanted if path not in files and path.exists()]
        entries = [_Entry(path, _digest_if_writable(path)) for path in (*replaced, *stale)]
        entries += [_Entry(path, hashlib.sha256(content).hexdigest()) for path, content in files.items()]

        # A result that is a link is written through. A stale link is removed, and its target stays.
        places = {path.resolve(): content for path, content in files.items()}
        old = [path.resolve() for path in replaced] + stale
        moves = [(path, _hidden(path, "old")) for path in old]
        moves += [(_hidden(place, "new"), place) for place in places]

        was_whole = not (folder / INCOMPLETE).exists() and not (folder / _JOURNAL).exists()
        begun = []
        try:
            _mark_incomplete(folder, entries)
            _write_hidden(places)
            for source, target in moves:
                begun.append((source, target))
                with _writing(source):
                    source.replace(target)
        except BaseException:
            with suppress(OSError):  # If this fails too, the folder stays marked.
                _move_back(begun)
                _remove_hidden(folder)
                if was_whole:
                    _mark_whole(folder)
            raise
        _remove_hidden(folder)
        _mark_whole(folder)


def left_by_stopped_run(folder: Path) -> list[Path]:
    """Return the visible results, old or new, that a killed `publish` left in the folder.

    They are known by their content, so a file that the user has put in the place of one is not among them.
    """
    with _writing(folder):
        entries = _read_journal(folder)
        unchanged = [path for path, digest in entries if path.is_file() and sha256(path) == digest]
    return list(dict.fromkeys(unchanged))


def _digest_if_writable(path: Path) -> str:
    """Return the SHA-256 of a file. It is an error if the file is read-only, or if a spreadsheet holds it open."""
    with _writing(path), path.open("r+b") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _mark_incomplete(folder: Path, entries: Iterable[_Entry]) -> None:
    """Write the marker, and add to the journal, which so keeps the entries of earlier killed runs."""
    text = tr("A run was stopped while it wrote its results here. Do not use them. Run it again.")
    (folder / INCOMPLETE).write_text(text + "\n", encoding="utf-8")
    with (folder / _JOURNAL).open("a", encoding="utf-8") as journal:
        journal.write("\n")  # A kill may have cut the last line short.
        for path, digest in entries:
            journal.write(f"{digest} {path.relative_to(folder).as_posix()}\n")


def _mark_whole(folder: Path) -> None:
    """Remove the journal, then the marker."""
    (folder / _JOURNAL).unlink(missing_ok=True)
    (folder / INCOMPLETE).unlink(missing_ok=True)


def _read_journal(folder: Path) -> list[_Entry]:
    """Return the journal's entries, if there is one. A line that names nothing inside the folder is skipped."""
    try:
        text = (folder / _JOURNAL).read_text(encoding="utf-8", errors="replace")
    except FileNotFoundError:
        return []
    entries = []
    for line in text.splitlines():
        digest, _, name = line.partition(" ")
        relative = Path(name)
        is_inside = not relative.anchor and ".." not in relative.parts
        if is_inside and relative.name and name.isprintable():
            entries.append(_Entry(folder / relative, digest))
    return entries


def _write_hidden(places: Mapping[Path, bytes]) -> None:
    """Write each new file under a hidden name, beside its place."""
    for place, content in places.items():
        with _writing(place):
            place.parent.mkdir(parents=True, exist_ok=True)
            _hidden(place, "new").write_bytes(content)


def _move_back(moves: Sequence[tuple[Path, Path]]) -> None:
    """Undo these renames, of which the last may not have happened."""
    for source, target in reversed(moves):
        if not source.exists():
            target.replace(source)


def _remove_hidden(folder: Path) -> None:
    """Remove the hidden copies of the journal's files, and the subfolders that this leaves empty."""
    for path, _ in _read_journal(folder):
        copies = (_hidden(path, "old"), _hidden(path.resolve(), "old"), _hidden(path.resolve(), "new"))
        for copy in filter(os.path.lexists, copies):
            copy.unlink(missing_ok=True)
        subfolders = path.relative_to(folder).parents[:-1]
        for subfolder in subfolders:
            with suppress(OSError):  # It is not empty.
                (folder / subfolder).rmdir()


def _hidden(path: Path, kind: str) -> Path:
    return path.with_name(f".{path.name}.{kind}.partial")


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    """Turn an error of the system in the block into a message that names `path`."""
    try:
        yield
    except OSError as error:
        raise unwritable(path, error) from error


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
