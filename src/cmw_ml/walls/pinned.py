"""Third-party databases, each pinned to one version by its checksum."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.tables.limits import read_bytes


@dataclass(frozen=True)
class Selection:
    """The wall table made from a database, and the entries left out under each reason."""

    walls: pd.DataFrame
    left_out: dict[str, list[int]]


def download(url: str, name: str, sha256: str, cache: PathLike | None = None) -> Path:
    """Fetch a pinned file once, into the user's cache folder."""
    import pooch

    pooch.get_logger().setLevel("WARNING")
    remedy = f"Fetch {name} another way, and give it with --from FILE."
    try:
        file = pooch.retrieve(
            url,
            f"sha256:{sha256}",
            fname=name,
            path=cache or pooch.os_cache("cmw-ml"),
            downloader=pooch.HTTPDownloader(timeout=20),
        )
        return Path(file)
    except OSError as error:
        raise InputError(f"Could not download {url} ({type(error).__name__}). {remedy}") from None
    except ValueError:
        raise InputError(f"The file at {url} has the wrong SHA-256 checksum, and was discarded. {remedy}") from None


def read_pinned(path: PathLike, url: str, name: str, sha256: str, text: bool = False) -> bytes:
    """Return the file's content, and refuse any version but the pinned one.

    A text file may have either kind of line end, since git may have changed them on checkout.
    """
    content = read_bytes(path)
    forms = [content]
    if text:
        with_lf = content.replace(b"\r\n", b"\n")
        with_crlf = with_lf.replace(b"\n", b"\r\n")
        forms += [with_lf, with_crlf]
    checksums = {hashlib.sha256(form).hexdigest() for form in forms}
    if sha256 not in checksums:
        raise InputError(
            f"{path} is not the pinned {name}: its SHA-256 checksum differs. Take it, unchanged, from {url}"
        )
    return content


def select(tests: pd.DataFrame, entry: str, faults: dict[str, pd.Series]) -> tuple[pd.DataFrame, dict[str, list[int]]]:
    """Return the tests with no fault, and the `entry` numbers of the others, each under its first fault."""
    keep = pd.Series(True, index=tests.index)
    left_out = {}
    for reason, fault in faults.items():
        left_out[reason] = tests.loc[keep & fault, entry].tolist()
        keep &= ~fault
    return tests[keep].reset_index(drop=True), left_out
