"""Expected values are hand calculations from each code's formula and tables."""

import numpy as np
import pytest

from cmw_ml import InputError
from cmw_ml.spectra import PARAMETERS, ParameterError, Spectrum, make_spectrum, site_ordinates, spectrum_ordinates

PERU, COLOMBIA, ARGENTINA = "peru_e030_2018", "colombia_nsr10", "argentina_2018"
LIMA = {"zone": 4, "soil": "S2"}
TABLE = {"periods": [0, 0.1, 0.6, 3], "ordinates": [0.3, 0.9, 0.9, 0.1], "corner_period": 0.6}


@pytest.mark.parametrize(
    ("name", "parameters", "corner", "ordinates"),
    [
        (PERU, LIMA, 0.6, {0: 1.18125, 0.6: 1.18125, 1.2: 0.590625, 2: 0.354375, 3: 0.1575}),
        (PERU, {"zone": 2, "soil": "S3", "importance": 1.5}, 1.0, {0.5: 1.3125, 1.25: 1.05, 2: 0.525}),
        (PERU, {"z": 0.4, "s": 1.2, "tp": 0.5, "tl": 2}, 0.5, {0.1: 1.2, 1: 0.6, 4: 0.075}),
        (PERU, {"zone": 4, "soil": "S1", "z": 0.4}, 0.4, {0.1: 1.0, 2: 0.2, 5: 0.04}),
        (PERU, {"zone": 3, "soil": "S0"}, 0.3, {0.1: 0.7, 3: 0.07, 6: 0.0175}),
        (COLOMBIA, {"aa": 0.25, "av": 0.25, "soil": "D"}, 0.70154, {0: 0.8125, 0.7: 0.8125, 1: 0.57, 6: 0.0722}),
        (COLOMBIA, {"aa": 0.15, "av": 0.2, "soil": "E", "importance": 1.1}, 0.97524, {0.5: 0.86625, 2: 0.4224}),
        (ARGENTINA, {"zone": 4, "soil": "SD"}, 0.708, {0: 0.4, 0.0708: 0.7, 0.5: 1, 2: 0.354, 20: 0.02301}),
        (ARGENTINA, {"zone": 1, "soil": "SB"}, 0.57778, {0.3: 0.225, 1: 0.13, 4: 0.024375}),
        (ARGENTINA, {"zone": 3, "soil": "SE", "na": 1.2, "nv": 1.5}, 1.05714, {0.5: 1.05, 2: 0.555, 10: 0.0888}),
        (ARGENTINA, {"zone": 2, "soil": "SD", "importance": 1.3}, 0.58182, {0.3: 0.715, 1: 0.416, 10: 0.0208}),
        ("table", TABLE, 0.6, {0: 0.3, 0.05: 0.6, 1.8: 0.5, 3: 0.1}),
        ("ec8", {"ag": 0.2, "ground": "B"}, 0.5, {0: 0.24, 0.3: 0.6, 1: 0.3}),
        ("ec8", {"ag": 0.2, "ground": "D", "spectrum_type": 2}, 0.3, {0.2: 0.9}),
        ("ec8", {"ag": 0.2, "s": 1.1, "tb": 0.1, "tc": 0.6, "td": 2}, 0.6, {0.2: 0.55, 1.2: 0.275}),
    ],
)
def test_each_branch(name, parameters, corner, ordinates):
    spectrum = make_spectrum(name, parameters)
    assert spectrum.elastic(list(ordinates)) == pytest.approx(list(ordinates.values()))
    assert spectrum.t_c == pytest.approx(corner, abs=1e-5) and set(parameters) <= set(PARAMETERS[name])


@pytest.mark.parametrize(
    ("zone", "z", "s2", "s3"), [(4, 0.45, 1.05, 1.1), (3, 0.35, 1.15, 1.2), (2, 0.25, 1.2, 1.4), (1, 0.1, 1.6, 2)]
)
def test_perus_zones(zone, z, s2, s3):
    plateaus = [make_spectrum(PERU, {"zone": zone, "soil": soil}).elastic(0.1) for soil in range(4)]
    assert plateaus == pytest.approx(2.5 * z * np.array([0.8, 1, s2, s3]))


@pytest.mark.parametrize(
    "parameters",
    [
        *({"zone": zone, "soil": "s2"} for zone in (4.0, "4", "4,0", "Z4", " Zona 4", np.int64(4))),
        {"Zona": 4, "Ground": 2, "U": "1,0", "ag": "", "aa": float("nan"), "na": None},
        {"Z": "0,45 g", "S": 1.05, "T_P": "0.6 s", "TL": "2"},
    ],
)
def test_spellings(parameters):
    assert make_spectrum("Perú E.030 2018", parameters) == make_spectrum(PERU, LIMA)


@pytest.mark.parametrize(
    "periods", ["0 0.1 0.6 3", "0,0.1,0.6,3", "0; 0,1; 0,6; 3", "0, 0,1, 0,6, 3", "[0, .1, .6, 3]"]
)
def test_lists_as_text(periods):
    assert make_spectrum("table", TABLE | {"periods": periods}) == make_spectrum("table", TABLE)


@pytest.mark.parametrize(
    ("name", "parameters", "parameter", "words"),
    [
        ("chile", {}, "spectrum", "Choose one of"),
        ("peru_e030_2003", LIMA, "spectrum", "no spectrum"),
        (PERU, {"zone": 4}, "soil", "needs soil"),
        (PERU, {"z": 0.4, "soil": "S2"}, "zone", "needs zone"),
        (PERU, LIMA | {"Aa": 0.2}, "Aa", "parameter of colombia_nsr10"),
        (PERU, LIMA | {"sol": 1}, "sol", 'no parameter "sol"'),
        (PERU, LIMA | {"ground": "S1"}, "ground", "Give it once"),
        (PERU, LIMA | {"Z": 4}, "Z", "from 0.01 to 1 g"),
        (PERU, LIMA | {"tp": 2.5}, "tp", "TL must be the longer"),
        *((PERU, LIMA | {"zone": zone}, "zone", "1, 2, 3, 4") for zone in (5, 0.4, -4, 40, "4.5", True)),
        (PERU, LIMA | {"soil": "S4"}, "soil", "S0, S1, S2, S3"),
        *((PERU, LIMA | {"importance": u}, "importance", "Give a number") for u in ("A", "nan", "inf", True, [1, 1])),
        (COLOMBIA, {"aa": 0.6, "av": 0.2, "soil": "D"}, "aa", "to 0.5"),
        (COLOMBIA, {"aa": 0.2, "av": 0.2, "soil": "F"}, "soil", "A, B, C, D, E"),
        (COLOMBIA, {"aa": 0.05, "av": 0.5, "soil": "B"}, "av", "not below TL"),
        (ARGENTINA, {"zone": 2, "soil": "D", "nv": 1.2}, "nv", "zones 3 and 4"),
        ("ec8", {"ag": 2.45, "ground": "B"}, "ag", "2 g"),
        ("ec8", {"ag": 0.2, "ground": "B", "S": 1.3}, "tb", "needs tb"),
        ("ec8", {"ag": 0.2, "s": 1, "tb": 0.7, "tc": 0.6, "td": 2}, "tc", "must rise"),
        ("table", TABLE | {"periods": [0, 0.6, 0.6, 3]}, "periods", "must rise"),
        ("table", TABLE | {"periods": 1, "ordinates": 1}, "periods", "two periods"),
        ("table", TABLE | {"ordinates": [0.3, 0.9]}, "ordinates", "4 periods and 2 ordinates"),
        ("table", TABLE | {"ordinates": [3, 9, 9, 1]}, "ordinates", "5 g"),
        ("table", TABLE | {"ordinates": [0.3, None, 0.9, 0.1]}, "ordinates", "Give a number"),
        ("table", TABLE | {"corner_period": 4}, "corner_period", "to 3 s"),
    ],
)
def test_a_fault_names_its_parameter(name, parameters, parameter, words):
    with pytest.raises(ParameterError, match=words) as caught:
        make_spectrum(name, parameters)
    assert caught.value.parameter == parameter


def test_a_table_is_not_extrapolated_and_its_spike_is_found():
    spectrum = make_spectrum("table", {"periods": [0.1, 0.2001, 0.2002, 1], "ordinates": [1, 1, 2, 1], "TC": 0.3})
    assert spectrum.largest_between(0.1, 1) == 2
    for period in (0.09, 1.01):
        with pytest.raises(InputError, match=f"at {period} s is needed"):
            spectrum.elastic([0.5, period])


@pytest.mark.parametrize(
    ("name", "parameters", "words"),
    [
        (PERU, LIMA, "Second-hand sources"),
        (COLOMBIA, {"aa": 0.05, "av": 0.1, "soil": "D"}, "we assume"),
        (COLOMBIA, {"aa": 0.1, "av": 0.1, "soil": "D"}, None),
        (ARGENTINA, {"zone": 3, "soil": "SD", "na": 1}, "minima"),
        (ARGENTINA, {"zone": 3, "soil": "SD", "na": 1, "nv": 1.2}, None),
        (ARGENTINA, {"zone": 2, "soil": "SD"}, None),
        ("table", TABLE, None),
        ("table", TABLE | {"corner_period": 2}, "plateau ends"),
        ("table", TABLE | {"ordinates": [2, 4, 4, 1]}, "not m/s²"),
    ],
)
def test_cautions(name, parameters, words):
    assert [words in text for text in make_spectrum(name, parameters).cautions] == ([True] if words else [])


def test_another_code_gets_nothing_of_ec8():
    spectrum = make_spectrum(COLOMBIA, {"aa": 0.25, "av": 0.25, "soil": "D"})
    table = site_ordinates(spectrum, [0, 4], reduction_factor=5, weight=1000).table
    assert table["base_shear_kN"].tolist() == pytest.approx([162.5, 28.5])  # EC8's floor would give 50 at 4 s.
    with pytest.raises(InputError, match="EC8's"):
        spectrum_ordinates(spectrum, 2)
    with pytest.raises(InputError, match="zero or more"):
        spectrum.elastic([-0.1])
    assert make_spectrum("EC8", {"ag": 0.2, "soil": "b"}) == Spectrum.recommended(0.2, "B")
