"""A report goes to other people, so it names its input files without their folders."""

import os
from collections.abc import Iterable
from pathlib import Path


def without_folders(sentences: Iterable[str], inputs: Iterable[object]) -> tuple[str, ...]:
    """Each sentence once. Of `inputs`, only paths count, and a folder stands for its files.

    >>> without_folders(["jobs/ana/ns.txt: it is short."], ["jobs/ana/ns.txt", None])
    ('ns.txt: it is short.',)
    """
    paths = [os.fspath(each) for each in inputs if isinstance(each, str | os.PathLike)]
    files = {
        str(file) for path in paths for file in (Path(path).glob("*") if Path(path).is_dir() else (path, Path(path)))
    }
    shortened = list(sentences)
    for file in sorted(files, key=len, reverse=True):
        shortened = [sentence.replace(file, Path(file).name) for sentence in shortened]
    return tuple(dict.fromkeys(shortened))
