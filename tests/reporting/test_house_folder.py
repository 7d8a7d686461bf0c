"""The folder of a house with options, after a run that was killed or that met another."""

from dataclasses import replace
from functools import partial

import pytest

from cmw_ml import InputError
from cmw_ml.house import advise_house, assess_house
from cmw_ml.house.inputs.example import example_house
from cmw_ml.reporting.house import write_house, writing

from support.stops import contents, killed_at_each_step, overtake

TABLES = ("backbones", "walls", "storeys", "checks", "capacity", "performance", "wall_states", "variants", "links")
PLAIN = {"report.html", "reading_notes.txt", "columns.csv", *(f"{name}.csv" for name in TABLES)}
WITH_ONE_OPTION = PLAIN | {"options.csv", "shortfall.csv", "options/1.xlsx"}


@pytest.fixture(scope="module")
def result():
    return assess_house(example_house(), variants=False)


@pytest.fixture(scope="module")
def two_options():
    return advise_house(example_house(), kinds=["better_units", "more_steel"])


@pytest.fixture
def one_option(two_options):
    return replace(two_options, options=two_options.options[1:])


@pytest.fixture(autouse=True)
def nothing_is_drawn(monkeypatch):
    monkeypatch.setattr(writing, "render_house_report", lambda *_: "report")
    monkeypatch.setattr(writing, "workbook_bytes", lambda sheets: str(id(sheets)).encode())


@pytest.fixture
def killed(tmp_path, result, two_options):
    """The folder at each step of a run with two options, which replaces another such run."""
    folder = tmp_path / "out"
    write_house(result, folder, advice=replace(two_options, options=two_options.options[::-1]))
    return killed_at_each_step(partial(write_house, result, folder, advice=two_options), folder)


def with_unlisted_option(folders):
    """Return a folder that has a workbook, and no options.csv to list it."""
    return next(each for each in folders if (each / "options/2.xlsx").exists() and not (each / "options.csv").exists())


def test_a_run_with_advice_follows_any_kill(killed, result, one_option):
    assert len(killed) > 2 * len(WITH_ONE_OPTION)
    for folder in killed:
        write_house(result, folder, advice=one_option)
        assert set(contents(folder)) == WITH_ONE_OPTION


def test_a_run_without_advice_keeps_no_option_of_a_killed_one(killed, result):
    for folder in killed:
        write_house(result, folder)
        assert {path.name for path in folder.iterdir()} == PLAIN


def test_a_workbook_that_the_user_saved_after_a_kill_stays(killed, result, two_options):
    folder = with_unlisted_option(killed)
    (folder / "options/2.xlsx").write_bytes(b"mine")
    with pytest.raises(InputError, match="not an earlier result"):
        write_house(result, folder, advice=two_options)
    write_house(result, folder)
    assert set(contents(folder)) == PLAIN | {"options/2.xlsx"}
    assert (folder / "options/2.xlsx").read_bytes() == b"mine"


def test_a_leftover_that_is_an_input_is_not_removed(killed, result):
    folder = with_unlisted_option(killed)
    with pytest.raises(InputError, match="is an input"):
        write_house(result, folder, inputs=[folder / "options/2.xlsx"])
    assert (folder / "options/2.xlsx").exists()


def test_a_run_that_had_to_wait_removes_the_options_of_the_other(tmp_path, result, two_options):
    overtake(partial(write_house, result, tmp_path, advice=two_options), partial(write_house, result, tmp_path))
    assert set(contents(tmp_path)) == PLAIN
