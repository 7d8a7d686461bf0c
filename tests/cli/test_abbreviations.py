"""Abbreviated flags that the release accepted."""

import pytest

from support.samples import cli


@pytest.mark.parametrize(
    ("short", "full"),
    [
        ("--spectrum 2", "--spectrum-type 2"),
        ("--spectrum=2", "--spectrum-type 2"),
        ("--sp 2", "--spectrum-type 2"),
        ("--a 0.3 --d 0.1", "--ag 0.3 --damping 0.1"),
        ("--sh 1.1 0.1 0.3 2", "--shape 1.1 0.1 0.3 2"),
        ("--spectrum ec8 --q 3", "--q 3"),
    ],
)
def test_an_abbreviation_gives_what_its_flag_gives(short, full):
    usual, first, second = (
        cli("spectrum", "--ag", 0.2, "--ground", "B", "--q", 2, *flags.split()) for flags in ("", short, full)
    )
    assert first.status == 0, first.err
    assert first.out == second.out != usual.out


def test_o_is_out(tmp_path):
    assert cli("data", "curve", "--o", tmp_path / "curve.csv").status == 0
    assert (tmp_path / "curve.csv").exists()
