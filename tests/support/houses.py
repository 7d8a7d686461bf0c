"""Houses built by hand, without the reader. All but San Bartolomé's are made up. Units are mm, kN and MPa."""

import numpy as np
import pandas as pd

from cmw_ml import published_predictor
from cmw_ml.house.model import House
from cmw_ml.house.performance.variants import build_structure
from cmw_ml.house.wall.strength import shear_strengths
from cmw_ml.spectra import Spectrum

TF, KGF_PER_CM2 = 9.80665, 0.0980665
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
    return build_structure(house, shear_strengths(house.walls, published_predictor()))


def san_bartolome(copies=1, **settings):
    """26 plain rectangles in each of four storeys, with the thesis's weights. Axial loads and the site are ours.

    `copies` sets the building side by side along X, on common floors, each with walls 1 % longer than the last.
    """
    mirrored = [(f"{name}_2", along, 16.6 - x, *rest) for name, along, x, *rest in _SAN_BARTOLOME if x != 8.3]
    plan = plan_of(
        (name + "'" * copy, along, x + 16.6 * copy, y, length * (1 + copy / 100), thickness)
        for copy in range(copies)
        for name, along, x, y, length, thickness in (*_SAN_BARTOLOME, *mirrored)
    )
    walls = stacked(plan, 4).assign(f_m=65 * KGF_PER_CM2, tau_m0=8.1 * KGF_PER_CM2)
    weights = copies * TF * np.array([122.205, 122.205, 122.205, 89.95])
    return make_house(walls, weights, size=(16_600 * copies, 8000), heights=2520.0, **settings)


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
    return make_house(walls, [500, 450, 300], heights=[2900.0, 2600.0, 2500.0])


def _setback():
    walls = lopsided(3).query("not (specimen == 'X2' and storey > 1 or specimen == 'Y2' and storey > 2)")
    return make_house(walls, [550, 450, 250], mass=([4500, 4200, 3600], [3500, 3700, 3900]))


def _counted():
    walls = lopsided(2)
    return make_house(walls.assign(count=walls["specimen"].map({"X3": 3, "Y2": 2}).fillna(1).astype(int)), [700, 500])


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
    return make_house(walls[~absent], [400, 400, 300])


#: The houses whose pushovers are compared with those of OpenSees.
VERIFIED_HOUSES = {
    "piers over long walls": with_doors,
    "one storey, torsion": lambda: make_house(lopsided(), [600], mass=(5200, 4100)),
    "three storeys, no coupling": lambda: make_house(lopsided(3), [500, 500, 400]),
    "three storeys, full coupling": lambda: make_house(lopsided(3), [500, 500, 400], coupling="full"),
    "weak upper storey": _weak_upper_storey,
    "long softening": lambda: make_house(lopsided(2), [500, 400], ultimate_drift=0.025, ultimate_force_ratio=0.4),
    "tie columns, walls lower than their storeys": _lower_than_their_storeys,
    "stacks that end early": _setback,
    "counted walls": _counted,
    "walls that all differ": lambda: random_house(11),
    "San Bartolomé, no coupling": san_bartolome,
    "San Bartolomé, full coupling": lambda: san_bartolome(coupling="full"),
}
