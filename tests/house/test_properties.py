"""What must hold for any house, on seeded random ones."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cmw_ml import assess_house
from cmw_ml.house.frame.pushover import push
from cmw_ml.house.frame.structure import Load

from support.houses import KGF_PER_CM2, TF, make_house, plan_of, random_frame, random_house, springs_of, stacked

SEEDS = range(4)
POINT = ["period_s", "yield_force_kN", "target_displacement_mm", "ultimate_displacement_mm", "multiple_past_peak"]
DEMAND = ["shear_demand_kN", "moment_demand_kNm", "pushover_shear_kN", "drift_percent"]


@pytest.mark.parametrize("build", [random_house, random_frame])
@pytest.mark.parametrize("seed", range(12))
def test_equilibrium_along_the_curve(seed, build):
    house = build(seed)
    walls, storeys, springs = house.walls, house.storeys, springs_of(house)
    along_x, height = (walls["direction"] == "X").to_numpy(), storeys["height"].to_numpy()
    lever = np.where(along_x, -walls["y"], walls["x"])
    for load in (Load("X", "uniform", 0.05), Load("Y", "triangular", 0.05, -1)):
        whole = push(springs, load)
        assert whole.converged and (np.diff(whole.roof) >= 0).all()
        assert (whole.gauges["shear"].largest <= springs.backbones.force[:, 1] * (1 + 1e-6)).all()
        pattern = storeys["weight"] * (storeys["storey"] if load.pattern == "triangular" else 1)
        along = np.array([load.direction == "X", load.direction == "Y"])
        arm = -(storeys["y_mass"] + 350) if load.direction == "X" else storeys["x_mass"] + 450
        for curve in [push(springs, load, share * whole.roof[-1]) for share in (0.05, 0.3, 0.7)] + [whole]:
            forces = load.sense * curve.base_shear[-1] * pattern / pattern.sum()
            shear, moment, tension = (curve.gauges[name].last for name in ("shear", "moment", "axial"))
            for at, storey in enumerate(storeys["storey"]):
                own, above = (walls["storey"] == storey).to_numpy(), storeys["storey"] >= storey
                applied = [*(forces[above].sum() * along), (forces * arm)[above].sum() / 1e4]
                assert (shear * own) @ np.column_stack([along_x, ~along_x, lever / 1e4]) == pytest.approx(
                    applied, abs=2e-3
                )
                assert tension[own].sum() == pytest.approx(0, abs=2e-3)
                if house.settings.coupling != "full":
                    overturning = forces[above] @ height[at:].cumsum() / 1000 * along
                    resisted = [
                        (moment * plane - tension * walls[axis] / 1000)[own].sum()
                        for axis, plane in (("x", along_x), ("y", ~along_x))
                    ]
                    assert resisted == pytest.approx(overturning, abs=0.05)


def assert_alike(first, second, rename=lambda case, direction: (case, direction)):
    first, second = (assess_house(house, variants=False) for house in (first, second))
    points = second.performance.set_index(["case", "direction"])[POINT]
    keys = [rename(*key) for key in first.performance[["case", "direction"]].to_numpy()]
    assert points.loc[keys].to_numpy() == pytest.approx(first.performance[POINT].to_numpy(), rel=1e-4)
    demands = [each.walls.set_index(["specimen", "storey"]).sort_index()[DEMAND].to_numpy() for each in (first, second)]
    assert demands[1] == pytest.approx(demands[0], rel=1e-4)
    assert (second.verdict.state, second.verdict.storey) == (first.verdict.state, first.verdict.storey)
    assert second.verdict.walls == first.verdict.walls


def moved(house, move):
    (x, y), (x_mass, y_mass) = (
        move(house.walls["x"], house.walls["y"]),
        move(*house.storeys[["x_mass", "y_mass"]].T.values),
    )
    return replace(
        house, walls=house.walls.assign(x=x, y=y), storeys=house.storeys.assign(x_mass=x_mass, y_mass=y_mass)
    )


def other_side(case):
    return case.translate(str.maketrans("+-", "-+"))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("build", [random_house, random_frame])
def test_mirrored_plan(seed, build):
    house = build(seed)
    mirrored = moved(house, lambda x, y: (-x, y))
    assert_alike(
        house, mirrored, lambda case, along: (other_side(case), along) if "Y" in along else (case, other_side(along))
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("build", [random_house, random_frame])
def test_rotated_plan(seed, build):
    house, swap = build(seed), str.maketrans("XY", "YX")
    turned = moved(house, lambda x, y: (-y, x))
    walls = turned.walls.assign(direction=turned.walls["direction"].str.translate(swap))
    turned = replace(turned, walls=walls, storeys=turned.storeys.assign(plan_x=7000, plan_y=9000))
    assert_alike(
        house,
        turned,
        lambda case, along: (
            (other_side(case), along.translate(swap)) if "X" in along else (case, other_side(along).translate(swap))
        ),
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("build", [random_house, random_frame])
def test_plan_in_map_coordinates(seed, build):
    house = build(seed)
    assert_alike(house, moved(house, lambda x, y: (x + 2.8e8, y + 8.7e9)))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("build", [random_house, random_frame])
def test_order_of_rows(seed, build):
    house = build(seed)
    assert_alike(house, replace(house, walls=house.walls.sample(frac=1, random_state=seed)))


def test_a_count_is_as_many_walls():
    house = random_house(3)
    first = house.walls["specimen"] == "W0"
    twins = pd.concat([house.walls, house.walls[first].assign(specimen="twin")])
    counted, doubled = (
        assess_house(replace(house, walls=walls), variants=False).performance[POINT]
        for walls in (house.walls.assign(count=1 + first), twins)
    )
    assert counted.to_numpy() == pytest.approx(doubled.to_numpy(), rel=1e-4)


def in_units(house, length, force, stress, ratio):
    """The three tables that a user would write. Each unit is its symbol and its size."""
    walls = {
        **dict.fromkeys(["x", "y", "length", "thickness"], length),
        **{"axial_load": force, "f_m": stress, "tau_m0": stress, "peak_drift": ratio, "ultimate_drift": ratio},
    }
    storeys = dict.fromkeys(["height", "plan_x", "plan_y", "x_mass", "y_mass"], length) | {"weight": force}

    def written(table, labels, units):
        return table[labels].assign(**{f"{name} [{unit}]": table[name] / size for name, (unit, size) in units.items()})

    settings = {"spectrum": "ec8", "ag": 0.3, "ground": "B", "coupling": house.settings.coupling}
    return {
        "walls": written(house.walls, ["specimen", "storey", "direction", "am_over_at"], walls),
        "storeys": written(house.storeys, ["storey"], storeys),
        "settings": pd.DataFrame(settings.items(), columns=["setting", "value"]),
    }


@pytest.mark.parametrize("seed", SEEDS[:3])
@pytest.mark.parametrize(
    "units",
    [
        (("m", 1000), ("tf", TF), ("kgf/cm2", KGF_PER_CM2), ("%", 0.01)),
        (("in", 25.4), ("kip", 4.4482216152605), ("psi", 0.006894757293168), ("mm/mm", 1)),
    ],
    ids=["technical", "customary"],
)
def test_change_of_units(seed, units):
    house = random_house(seed)
    house = replace(house, walls=house.walls.drop(columns="peak_load"))
    assert_alike(house, in_units(house, *units))


def test_both_sides_of_a_symmetric_plan_govern():
    long_walls = [("N", "X", 4.5, 7, 6, 0.25), ("S", "X", 4.5, 0, 6, 0.25)]
    plan = plan_of([*long_walls, ("E", "Y", 9, 3.5, 2, 0.13), ("W", "Y", 0, 3.5, 2, 0.13)])
    house = make_house(stacked(plan, 1), [500.0], accidental_eccentricity=0.2)
    verdict = assess_house(house, variants=False).verdict
    assert (verdict.direction, verdict.walls) == ("Y", ("E", "W"))
