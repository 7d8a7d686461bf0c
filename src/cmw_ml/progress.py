"""A bar that shows how far a long loop has come, and the time that is left."""

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

from tqdm import tqdm

from cmw_ml.console import tell
from cmw_ml.messages.language import tr

Item = TypeVar("Item")
_DELAY = 2.0  # seconds
_REDRAW_INTERVAL = 0.5  # seconds
_LOG_INTERVAL = 30.0  # seconds


class _Bar(tqdm):
    monitor_interval = 0  # Its watching thread would rule out the next fork.


def progress(items: Iterable[Item], label: str, total: int | None = None, unit: str = "step") -> Iterator[Item]:
    """Return an iterator over the items, which shows a bar with the time left on standard error.

    The bar shows only on a terminal, and only once the loop has run for two seconds. It is erased at the end.
    Anywhere else, such as a log file or a notebook, a long loop prints a line every half minute.

    Args:
        items: What the loop goes through.
        label: What the loop does, in the user's language.
        total: The number of items, if they have no length.
        unit: What one item is called, in the user's language.
    """
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    if not is_terminal:
        return _logged(items, label, len(items) if isinstance(items, Sized) else total)
    time_left = tr("{time} left", time="{remaining}")
    bar = _Bar(
        items,
        desc=label,
        total=total,
        unit=unit,
        bar_format="{l_bar}{bar}| {n_fmt}/{total_fmt}, " + time_left + ", {rate_fmt}",
        ascii=True,
        leave=False,
        delay=_DELAY,
        mininterval=_REDRAW_INTERVAL,
        miniters=1,  # Otherwise the bar stands still when slow items follow quick ones.
    )
    return iter(bar)


def _logged(items: Iterable[Item], label: str, total: int | None) -> Iterator[Item]:
    start = time.monotonic()
    last_line = start
    for done, item in enumerate(items, start=1):
        yield item
        now = time.monotonic()
        if total and done < total and now - last_line >= _LOG_INTERVAL:
            seconds_left = (now - start) * (total - done) / done
            tell(f"{label}: {done}/{total}, " + tr("{time} left", time=tqdm.format_interval(seconds_left)))
            last_line = now
