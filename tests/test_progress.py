"""The bar of a long loop, on a clock that the tests move themselves."""

import io
import itertools
import sys
import threading
from types import SimpleNamespace

import pytest

from cmw_ml.house import advise_house, assess_house
from cmw_ml.house.inputs.example import example_house
from cmw_ml.learning.parallel import run_all
from cmw_ml.progress import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shown(monkeypatch, stream, seconds_per_item, items=5):
    """Return what a loop writes to this standard error."""
    clock = [0.0]
    monkeypatch.setattr("tqdm.std.time", lambda: clock[0])
    monkeypatch.setattr(sys, "stderr", stream)
    seen = []
    for item in progress(range(items), "Walls", unit="wall"):
        seen.append(item)
        clock[0] += seconds_per_item
    assert seen == list(range(items))
    return stream.getvalue()


def shown_on_a_slow_machine(monkeypatch, action):
    """Return what the action writes to a terminal, if each look at the clock finds it three seconds later."""
    monkeypatch.setattr("tqdm.std.time", itertools.count(step=3).__next__)
    monkeypatch.setattr(sys, "stderr", Terminal())
    action()
    return sys.stderr.getvalue()


def test_a_long_loop_shows_the_time_left_and_erases_it(monkeypatch, capsys):
    threads = threading.active_count()
    text = shown(monkeypatch, Terminal(), seconds_per_item=10)
    assert "Walls:  40%" in text
    assert "2/5, 00:30 left, 10.00s/wall" in text
    assert text.isascii()
    assert text.split("\r")[-2].isspace()
    assert capsys.readouterr().out == ""
    assert threading.active_count() <= threads


def test_a_short_loop_shows_nothing(monkeypatch):
    assert shown(monkeypatch, Terminal(), seconds_per_item=0.35) == ""


def test_a_pipe_gets_nothing(monkeypatch):
    assert shown(monkeypatch, io.StringIO(), seconds_per_item=10) == ""


def test_an_error_in_the_loop_erases_the_bar(monkeypatch):
    def fail():
        with pytest.raises(ZeroDivisionError):
            for divisor in progress([2, 1, 0], "Walls"):
                1 / divisor

    text = shown_on_a_slow_machine(monkeypatch, fail)
    assert "2/3" in text
    assert text.split("\r")[-2].isspace()


def test_fits_show_their_progress(monkeypatch):
    text = shown_on_a_slow_machine(monkeypatch, lambda: run_all(abs, [(1,), (2,)], "Fits", jobs=1))
    assert "Fits:  50%" in text


def test_a_house_shows_its_pushovers_and_variants(monkeypatch):
    text = shown_on_a_slow_machine(monkeypatch, lambda: assess_house(example_house()))
    assert "Pushovers:  50%" in text
    assert "Variants: 100%" in text


def test_advice_shows_its_options(monkeypatch):
    kinds = iter(["better_units", "more_steel"])
    text = shown_on_a_slow_machine(monkeypatch, lambda: advise_house(example_house(), kinds=kinds))
    assert "Options:  50%" in text


def test_a_log_gets_a_line_every_half_minute(monkeypatch, capsys):
    clock = iter(range(0, 1000, 20))  # Each item takes 20 s.
    monkeypatch.setattr("cmw_ml.progress.time", SimpleNamespace(monotonic=lambda: next(clock)))
    assert list(progress(range(5), "Fits")) == list(range(5))
    assert capsys.readouterr().err.splitlines() == ["Fits: 2/5, 01:00 left", "Fits: 4/5, 00:20 left"]
