from dataclasses import replace

import pandas as pd
import pytest

from cmw_ml import assess_house
from cmw_ml.house.performance.cases import STATES
from cmw_ml.house.performance.n2 import EquivalentOscillator
from cmw_ml.spectra import Spectrum

from support.houses import SITE, lopsided, make_house, one_wall_each_way
from support.imports import ROOT
from support.samples import cli

MULTIPLES = [f"multiple_{state}" for state in STATES[1:]]


@pytest.mark.parametrize("row", list(pd.read_csv(ROOT / "tests" / "reference" / "n2_values.csv").itertuples()))
def test_targets_of_bimquake(row):
    spectrum = Spectrum(row.ag_g, row.S, row.TB, row.TC, 2.0)
    oscillator = EquivalentOscillator(row.m_star_t, row.Fy_star_kN, row.dy_star_mm)
    found = (oscillator.period, oscillator.strength_ratio(spectrum), oscillator.target(spectrum))
    assert found == pytest.approx((row.T_star_s, row.qu, row.dt_star_mm), rel=0.002)


def test_one_wall_by_hand():
    # The curve is the backbone: (2.3064, 140), (9.6, 200), (18, 160). Its area is 2913.4 kN·mm and its secant
    # 60.701 kN/mm, so dy = 18 − √(18² − 2 × 2913.4 / 60.701) = 2.900 mm. qu = 0.9 × 400 / 176.03 = 2.0451.
    result = assess_house(one_wall_each_way([400], peak_load=[200]), variants=False)
    expected = {"gamma": 1, "yield_force_kN": 176.03, "yield_displacement_mm": 2.9, "period_s": 0.16287}
    expected |= {"target_displacement_mm": 12.204, **dict(zip(MULTIPLES, (0.38888, 0.85696, 1.3183), strict=True))}
    for row in result.performance.to_dict("records"):
        assert {name: row[name] for name in expected} == pytest.approx(expected, rel=5e-4)
    assert result.verdict.state == "past_peak" and result.walls["state"].tolist() == ["past_peak"] * 2
    assert result.walls["drift_percent"].tolist() == pytest.approx([12.204 / 24] * 2, rel=5e-4)
    assert result.wall_states["shear_kN"].max() == pytest.approx(200 - 40 * 2.604 / 8.4, rel=5e-4)
    assert result.walls["pushover_shear_kN"].tolist() == pytest.approx([200] * 2)


def test_three_storeys_by_hand():
    # φ = 1/3, 2/3, 1: ΣWφ = 900 and ΣWφ² = 677.78 kN.
    table = assess_house(make_house(lopsided(3), [500, 500, 400]), variants=False).performance
    for row in table.itertuples():
        weight, gamma = (900, 1.32787) if row.case.startswith("triangular") else (1400, 1)
        assert (row.mass_t, row.gamma) == pytest.approx((weight / 9.80665, gamma), rel=5e-4)
        period = 6.28319 * (weight / 9806.65 * row.yield_displacement_mm / row.yield_force_kN) ** 0.5
        elastic, q_u = 0.9 * 9806.65 * (period / 6.28319) ** 2, 0.9 * weight * gamma / row.yield_force_kN
        assert 0.15 < period < 0.5 and q_u > 1
        target = gamma * elastic / q_u * (1 + (q_u - 1) * 0.5 / period)
        assert (row.period_s, row.target_displacement_mm) == pytest.approx((period, target), rel=1e-3)


@pytest.mark.parametrize("weights", [[300], [500, 500, 400], [1500] * 5], ids=["short", "plateau", "long"])
def test_at_a_states_multiple_the_target_is_at_its_onset(weights):
    house = make_house(lopsided(len(weights)), weights, coupling="none")
    result = assess_house(house, variants=False)

    def scaled(multiple):
        return assess_house(replace(house, spectrum=replace(SITE, ag=SITE.ag * multiple)), variants=False)

    case, multiples = result.cases[-1], result.performance[MULTIPLES].iloc[-1]
    onsets = case.roof[[1, case.base_shear.argmax(), -1]]
    assert [scaled(each).performance["target_displacement_mm"].iloc[-1] for each in multiples] == pytest.approx(onsets)
    for at, multiple in enumerate(result.verdict.multiples):
        assert STATES.index(scaled(0.999 * multiple).verdict.state) <= at
        assert STATES.index(scaled(1.001 * multiple).verdict.state) > at


def test_damage_is_that_of_the_response_command(tmp_path):
    record = tmp_path / "record.csv"
    cli("data", "record", "--out", record)
    result = assess_house(make_house(lopsided(3), [500, 500, 400]), records=[record], pgas=[0.6], variants=False)
    assert result.damage["direction"].tolist() == ["X", "Y"]
    for row in result.damage.itertuples():
        points = result.performance[result.performance["direction"] == f"+{row.direction}"].set_index("case")
        point = points.loc[points[MULTIPLES[-1]].round(7).idxmin()]
        coefficient = point["yield_force_kN"] / point["gamma"] / (9.80665 * point["mass_t"])
        flags = ("--period", point["period_s"], "--yield-coefficient", coefficient, "--pga", 0.6)
        response = cli("response", record, *flags).table.iloc[0]
        assert row.case == point.name and response["yield_excursions"] > 0
        assert row.damage_index == pytest.approx(response["damage_index"], rel=0.005)
        roof = 1000 * point["gamma"] * response["peak_displacement_m"]
        assert row.roof_displacement_mm == pytest.approx(roof, rel=0.005)
