"""Houses built by hand, without the reader. All but San Bartolomé's are made up. Units are mm, kN and MPa."""

import threading
from dataclasses import replace

import numpy as np
import pandas as pd

from cmw_ml import published_predictor
from cmw_ml.house.frame import kernel
from cmw_ml.house.frame.structure import Structure
from cmw_ml.house.model import House
from cmw_ml.house.performance import cases
from cmw_ml.house.performance.variants import build_springs
from cmw_ml.house.wall.strength import shear_strengths
from cmw_ml.spectra import Spectrum

TF, KGF_PER_CM2 = 9.80665, 0.0980665
TIE_COLUMNS = {"column_width": 200.0, "column_steel_area": 284.0, "f_y": 420.0, "f_c": 20.0}
SITE = Spectrum.recommended(0.3, "B")
_PLAN_COLUMNS = ("specimen", "direction", "x", "y", "length", "thickness")

#: The left half of San Bartolomé's example of E.070, in m, as redone in GitHub's PaoloLupo/DiaposTesisUCSP.
#: X2 is of concrete, and has a transformed thickness. X7 and Y7 stand on the axis of symmetry.
_SAN_BARTOLOME = [
    ("X1", "X", 1.5, 0.0, 3.13, 0.13),
    ("X2", "X", 6.2825, 0.0, 1.435, 0.794),
    ("X3", "X", 1.5, 4.0, 3.12, 0.13),
    ("X4", "X", 4.5525, 5.0, 3.105, 0.13),
    ("X5", "X", 1.5, 8.0, 3.13, 0.13),
    ("X6", "X", 5.7625, 8.0, 2.605, 0.13),
    ("X7", "X", 8.3, 4.0, 2.73, 0.13),
    ("Y1", "Y", 0.0, 1.2375, 2.605, 0.13),
    ("Y2", "Y", 0.0, 6.7675, 2.595, 0.13),
    ("Y3", "Y", 3.0, 1.485, 3.1, 0.13),
    ("Y4", "Y", 3.0, 6.515, 3.1, 0.13),
    ("Y5", "Y", 7.0, 2.515, 3.1, 0.13),
    ("Y6", "Y", 7.0, 6.5175, 3.095, 0.13),
    ("Y7", "Y", 8.3, 6.0025, 4.125, 0.13),
]


def plan_of(rows):
    """From rows of a name, a direction, and x, y, length and thickness in m."""
    plan = pd.DataFrame(rows, columns=_PLAN_COLUMNS)
    return plan.assign(**{name: 1000 * plan[name] for name in _PLAN_COLUMNS[2:]})


def stacked(plan, storeys):
    """The same walls in every storey."""
    return pd.concat([plan.assign(storey=storey + 1) for storey in range(storeys)], ignore_index=True)


def make_house(walls, weights, *, size=(9000, 7000), mass=None, heights=2500.0, spectrum=SITE, **settings):
    """Unless they say otherwise, the walls are of one masonry, and each carries a strip of floor 1 m wide."""
    storeys = {"storey": np.arange(len(weights)) + 1, "height": heights, "weight": weights, "plan_area": np.prod(size)}
    if walls["x"].notna().any():
        x_mass, y_mass = mass or (size[0] / 2, size[1] / 2)
        storeys |= {"plan_x": size[0], "plan_y": size[1], "x_mass": x_mass, "y_mass": y_mass}
    defaults = {"f_m": 6.0, "tau_m0": 0.6, "am_over_at": 0.87, "tributary_area": 1000 * walls["length"]}
    walls = walls.assign(**{name: value for name, value in defaults.items() if name not in walls})
    return House(name="made by hand", walls=walls, storeys=storeys, spectrum=spectrum, settings=settings)


def structure_of(house):
    return Structure(house)


def springs_of(house):
    return build_springs(Structure(house), shear_strengths(house.walls, published_predictor(), in_a_house=True))


def san_bartolome(copies=1, **settings):
    """26 walls in each of four storeys, with the thesis's weights. Axial loads, tie columns and the site are ours.

    They are plain rectangles unless the coupling is `frame`.

    `copies` sets the building side by side along X, on common floors, each with walls 1 % thicker than the last.
    """
    mirrored = [(f"{name}_2", along, 16.6 - x, *rest) for name, along, x, *rest in _SAN_BARTOLOME if x != 8.3]
    plan = plan_of(
        (name + "'" * copy, along, x + 17.6 * copy, y, length, thickness * (1 + copy / 100))
        for copy in range(copies)
        for name, along, x, y, length, thickness in (*_SAN_BARTOLOME, *mirrored)
    )
    walls = stacked(plan, 4).assign(f_m=65 * KGF_PER_CM2, tau_m0=8.1 * KGF_PER_CM2)
    if settings.get("coupling", "frame") == "frame":
        walls, settings = walls.assign(**TIE_COLUMNS | {"column_steel_area": 516.0}), {"beam_depth": 300} | settings
        walls["am_over_at"] = 1 - 400 / walls["length"]
    weights = copies * TF * np.array([122.205, 122.205, 122.205, 89.95])
    return make_house(walls, weights, size=(17_600 * copies - 1000, 8000), heights=2520.0, **settings)


def lopsided(storeys=1):
    """Seven walls on a plan of 9 × 7 m, stiffer towards the origin."""
    plan = [
        ("X1", "X", 2.5, 0.0, 4.6, 0.14),
        ("X2", "X", 7.5, 0.0, 2.4, 0.14),
        ("X3", "X", 4.0, 3.5, 3.0, 0.14),
        ("X4", "X", 6.0, 7.0, 3.3, 0.14),
        ("Y1", "Y", 0.0, 3.5, 5.5, 0.14),
        ("Y2", "Y", 5.0, 2.0, 2.8, 0.14),
        ("Y3", "Y", 9.0, 5.0, 3.6, 0.14),
    ]
    return stacked(plan_of(plan), storeys)


def one_wall_each_way(weights, coupling="none", **columns):
    """Plain rectangles of 3000 × 150 mm and 2400 mm high, with no positions. `columns` hold a value for each storey."""
    walls = stacked(plan_of([(name, name, np.nan, np.nan, 3.0, 0.15) for name in "XY"]), len(weights))
    walls = walls.assign(**{name: np.repeat(values, 2) for name, values in columns.items()})
    return make_house(walls, weights, heights=2400.0, coupling=coupling)


def random_house(seed):
    """One to four storeys, and walls that all differ in strength and drifts."""
    rng = np.random.default_rng(seed)
    number, storeys = rng.integers(5, 10), rng.integers(1, 5)
    plan = plan_of(
        (f"W{at}", "XY"[at % 2], rng.uniform(0, 9), rng.uniform(0, 7), rng.uniform(1.5, 5), 0.14)
        for at in range(number)
    )
    walls = stacked(plan, storeys)
    drift = rng.uniform(0.002, 0.006, len(walls))
    walls = walls.assign(
        peak_load=walls["length"] * 0.14 * rng.uniform(0.25, 0.8, len(walls)),
        peak_drift=drift,
        ultimate_drift=drift * rng.uniform(1.3, 3, len(walls)),
    )
    mass = (rng.uniform(3500, 5500, storeys), rng.uniform(2500, 4500, storeys))
    return make_house(walls, rng.uniform(300, 700, storeys), mass=mass, coupling=("none", "full")[seed % 2])


def _weak_upper_storey():
    walls = lopsided(3)
    strength = walls["length"] * np.where(walls["storey"] == 2, 0.035, 0.09)
    return make_house(walls.assign(peak_load=strength), [500, 500, 400], coupling="full")


def _lower_than_their_storeys():
    walls = lopsided(3).assign(column_width=200.0, column_steel_area=500.0, f_y=420.0, f_c=20.0)
    walls["height"] = np.where(walls["length"] > 3100, 2300.0, 1900.0)
    return make_house(walls, [500, 450, 300], heights=[2900.0, 2600.0, 2500.0], coupling="none")


def _setback():
    walls = lopsided(3).query("not (specimen == 'X2' and storey > 1 or specimen == 'Y2' and storey > 2)")
    return make_house(walls, [550, 450, 250], mass=([4500, 4200, 3600], [3500, 3700, 3900]), coupling="none")


def _counted():
    walls = lopsided(2)
    return make_house(
        walls.assign(count=walls["specimen"].map({"X3": 3, "Y2": 2}).fillna(1).astype(int)), [700, 500], coupling="none"
    )


def with_doors():
    """Above the ground storey, a door parts two long walls into piers."""
    plan = plan_of(
        [
            ("A", "X", 3, 0, 6, 0.15),
            ("B", "X", 5, 7, 4, 0.15),
            ("C", "Y", 0, 3, 6, 0.15),
            ("D", "Y", 9, 4, 4, 0.15),
            ("A/1", "X", 1.5, 0, 3, 0.15),
            ("A/2", "X", 5, 0, 2, 0.15),
            ("C/1", "Y", 0, 0.75, 1.5, 0.15),
            ("C/2", "Y", 0, 4.25, 3.5, 0.15),
        ]
    )
    walls = stacked(plan, 3)
    absent = np.where(walls["storey"] == 1, walls["specimen"].str.contains("/"), walls["specimen"].isin(["A", "C"]))
    return make_house(walls[~absent], [400, 400, 300], coupling="none")


def confined(plan, weights, *, keep=None, masonry=0.6, **settings):
    """Walls with tie columns, from the rows of `plan_of`. `keep` is a query for those that are there."""
    walls = stacked(plan_of(plan), len(weights)).assign(**TIE_COLUMNS, tau_m0=masonry)
    walls["am_over_at"] = 1 - 400 / walls["length"]
    return make_house(walls.query(keep) if keep else walls, weights, **{"beam_depth": 300} | settings)


def _facades(*walls):
    """The same X walls, as a centre and a length, on both long sides."""
    return [
        (f"X{at}{side}", "X", x, y, length, 0.14)
        for side, y in (("s", 0), ("n", 7))
        for at, (x, length) in enumerate(walls)
    ]


FREE_Y = [("Yw", "Y", 0, 3.5, 4, 0.14), ("Ye", "Y", 9, 3.5, 3.4, 0.14)]
BOX = [
    *_facades((1.43, 3), (6.82, 4.5)),
    ("Yw", "Y", 0, 3.5, 7.14, 0.14),
    ("Ye", "Y", 9, 1.68, 3.5, 0.14),
    ("Yi", "Y", 6, 5.32, 3.5, 0.14),
    ("Xi", "X", 1.75, 3.5, 3.5, 0.14),
]


def _shop_front():
    plan = [*_facades((3, 6)), ("P", "X", 0.6, 0, 1.2, 0.14), ("Q", "X", 5, 0, 2, 0.14), *FREE_Y]
    keep = "not (storey == 1 and specimen == 'X0s' or storey > 1 and specimen in ['P', 'Q'])"
    return confined(plan, [400, 400, 300], keep=keep)


def wall_on_a_beam():
    plan = [*BOX, ("B", "X", 6.6, 2.6, 3.6, 0.14)]
    return confined(plan, [500, 400], keep="storey == 2 or specimen != 'B'")


def _soft_storey():
    house = confined(BOX, [500, 500, 400])
    return replace(house, walls=house.walls.assign(tau_m0=np.where(house.walls["storey"] == 2, 0.2, 0.9)))


def random_frame(seed):
    """The box, with walls that all differ in strength, steel and drifts, and some that stop below the roof."""
    rng = np.random.default_rng(seed)
    storeys = rng.integers(1, 5)
    keep = f"storey < {max(storeys, 2)} or specimen != '{rng.choice(['Xi', 'Yi', 'X0s'])}'"
    mass = (rng.uniform(3500, 5500, storeys), rng.uniform(2500, 4500, storeys))
    house = confined(BOX, rng.uniform(300, 600, storeys), keep=keep, mass=mass, beam_depth=rng.uniform(120, 500))
    number, drift = len(house.walls), rng.uniform(0.002, 0.006, len(house.walls))
    own = {"tau_m0": rng.uniform(0.3, 1.2, number), "column_steel_area": rng.uniform(150, 600, number)}
    return replace(
        house, walls=house.walls.assign(**own, peak_drift=drift, ultimate_drift=drift * rng.uniform(1.3, 3, number))
    )


#: The houses whose pushovers are compared with those of OpenSees.
VERIFIED_HOUSES = {
    "coupled walls": lambda: confined([*_facades((1.5, 3), (5.7, 3), (8.4, 1.2)), *FREE_Y], [400, 400, 300]),
    "L and T junctions": lambda: confined(BOX, [500, 500, 400]),
    "rocking": lambda: confined(BOX, [400, 400, 400, 300], masonry=1.5, beam_depth=120),
    "soft storey": _soft_storey,
    "torsion": lambda: confined(BOX, [600], mass=(5600, 4300)),
    "a wall on several": _shop_front,
    "a wall on a beam": wall_on_a_beam,
    "walls that all differ": lambda: random_frame(2),
    "San Bartolomé": san_bartolome,
    "piers over long walls, no coupling": with_doors,
    "walls lower than their storeys, no coupling": _lower_than_their_storeys,
    "long softening, no coupling": lambda: make_house(
        lopsided(2), [500, 400], ultimate_drift=0.025, ultimate_force_ratio=0.4, coupling="none"
    ),
    "stacks that end early, no coupling": _setback,
    "counted walls, no coupling": _counted,
    "weak upper storey, full coupling": _weak_upper_storey,
    "hinges at foot and top, full coupling": lambda: confined(BOX, [300, 200], masonry=2.0, coupling="full"),
}


def fail_along_x(monkeypatch):
    """Every pushover along X runs out of events after its third."""
    push, follow = cases.push, kernel.follow
    short = threading.local()

    def noting_the_direction(springs, load, *others, **options):
        short.rows = 4 if load.direction == "X" else None
        return push(springs, load, *others, **options)

    monkeypatch.setattr(cases, "push", noting_the_direction)
    monkeypatch.setattr(kernel, "follow", lambda *given: follow(*given[:-3], given[-3][: short.rows], *given[-2:]))
