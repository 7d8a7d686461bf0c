"""A house: its walls, storeys, spectrum and settings. It checks them, and derives the rest."""

import hashlib
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from cmw_ml.errors import InputError
from cmw_ml.house.columns import JOINT_FIELDS, LIGHT_FLOOR, WALL_KEY, column
from cmw_ml.house.derivation.derive import as_frames, as_joints, as_tables, derive_house
from cmw_ml.house.derivation.joints import as_joint_frame, check_joints
from cmw_ml.house.derivation.supports import Bearings
from cmw_ml.house.derivation.table import HouseTable, LeftOutPier, raise_problems
from cmw_ml.house.settings import DETAILS, SETTINGS, Assumption, HouseSettings
from cmw_ml.messages.language import tr
from cmw_ml.messages.log import Messages
from cmw_ml.messages.message import Message, Severity, Topic
from cmw_ml.quantities import Floats, Mask
from cmw_ml.spectra import SiteSpectrum

LIGHTEST_WITH_A_SLAB = 3.0  # kN/m² of plan; our assumption.
_NOT_GIVEN: Any = None
_SETTINGS_IN_DERIVATION = (
    "load_sharing",
    "peak_drift",
    "ultimate_drift",
    "masonry_weight",
    "floor_load",
    "live_load",
    "brick",
)


@dataclass(eq=False, repr=False)
class House:
    """A checked house. Lengths are in mm, areas in mm², forces in kN, moments in kN·m and stresses in MPa.

    It derives what is left blank: heights, weights, axial loads, ratios, the plan's size, the centres of mass, and
    which wall stands on which.

    You may edit its tables. `assess_house` and `derived` then work those values out again, except for
    any that you changed yourself. Raises `InputError` with every problem that it finds.

    Args:
        name: The title of its report.
        walls: A DataFrame or a list of dicts, with the columns of docs/house_input.md. Each wall needs `specimen`,
            `storey`, `direction`, `length`, `thickness`, and `f_m` or `elastic_modulus`. A header may state another
            unit, as in `length [m]`. The house keeps a copy, with a row for each wall in each storey.
        storeys: A table with the `storey`, `height` and `weight` of each, and perhaps `plan_area`, `plan_x`, `plan_y`,
            `x_mass`, `y_mass` and `floor`. A blank weight is worked out.
        settings: A `HouseSettings`, or a dict of its arguments. By default, no code is checked.
        spectrum: The site's, from `cmw_ml.spectra.make_spectrum`.
        bearings: Which wall stands on which. Leave it out, and it is found from the plan.
        given: The names of the settings that the user stated.
        assumptions: What was assumed to complete the tables. The house adds its own.
        cautions: What deserves a look, the gravest first. The house adds its own.
        notes: What was done to read the tables. The house adds its own.
        beams: A table with the `storey`, `wall` and `other_wall` of each beam, and perhaps its `depth`, `width` and
            `steel_area`. It replaces the beams that the plan gives, so an empty one means that there are none.
        junctions: A table with the `storey`, `wall` and `other_wall` of each. It replaces those that the plan gives.
        left_out: The piers that were taken out of `walls`, because they are no walls. The house adds its own.
        learned_drifts: The names of the drifts that will have a predictor, such as `peak_drift`. A wall's own value
            of the other drift is then not checked against their settings.

    >>> from cmw_ml.spectra import make_spectrum
    >>> house = House(
    ...     walls=[{"specimen": name, "length": 3000, "thickness": 130, "f_m": 6} for name in ("X1", "Y1")],
    ...     storeys=[{"height": 2400, "weight": 200}],
    ...     spectrum=make_spectrum("ec8", {"ag": 0.2, "ground": "B"}),
    ... )
    >>> house.walls[["h_over_l", "axial_load"]].values.tolist()
    [[0.8, 100.0], [0.8, 100.0]]
    """

    name: str = ""
    walls: pd.DataFrame = _NOT_GIVEN
    storeys: pd.DataFrame = _NOT_GIVEN
    settings: HouseSettings = field(default_factory=HouseSettings)
    spectrum: SiteSpectrum = _NOT_GIVEN
    bearings: Bearings = _NOT_GIVEN
    given: frozenset[str] = frozenset()
    assumptions: tuple[Assumption, ...] = ()
    cautions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    _: KW_ONLY
    beams: pd.DataFrame | None = None
    junctions: pd.DataFrame | None = None
    left_out: tuple[LeftOutPier, ...] = ()
    learned_drifts: tuple[str, ...] = ()
    _derived_from: str = ""  # A digest of the tables as they were left, which shows an edit.

    def __post_init__(self) -> None:
        self.name = self.name or str(tr("The house"))
        self.settings = _as_settings(self.settings)
        if not isinstance(self.spectrum, SiteSpectrum):
            raise InputError("A house needs its site's spectrum. Give spectrum=cmw_ml.spectra.make_spectrum(…).")
        if self._derived_from and self._derived_from == self._digest():
            return
        try:
            self._derive()
        except InputError as error:
            if not (error.problems and self._is_complete):
                raise
            doubts = [Message(each, topic=Topic.DERIVED, severity=Severity.GRAVE) for each in error.problems]
            self.cautions = tuple(Messages([*doubts, *filter(_still_holds, self.cautions)]))
        self._derived_from = self._digest()

    def _derive(self) -> None:
        walls, storeys, numbered = as_tables(self.walls, self.storeys)
        bearings = derive_house(walls, storeys if numbered else None, self.settings, self.bearings, self.learned_drifts)
        joints = {role: as_joints(role, given) for role in JOINT_FIELDS if (given := getattr(self, role)) is not None}
        for role, table in joints.items() if bearings else ():
            check_joints(role, table, walls, storeys)
        raise_problems(self.name, [walls, storeys, *joints.values()])
        assert bearings  # It is lacking only where there is a problem.
        (self.walls, self.storeys), self.bearings = as_frames(walls, storeys), bearings
        vars(self).update({role: as_joint_frame(table) for role, table in joints.items()})
        self._keep_messages(walls, storeys, *joints.values())
        self._keep_piers(walls.left_out)

    def _keep_piers(self, new: list[LeftOutPier]) -> None:
        """Add to the piers that were left out earlier, and forget any that an edit has brought back as a wall."""
        in_use = set(self.walls[WALL_KEY].itertuples(index=False, name=None))
        piers = {(pier.specimen, pier.storey, pier.direction): pier for pier in (*self.left_out, *new)}
        self.left_out = tuple(
            pier for place, pier in piers.items() if place not in in_use and pier.storey <= len(self.storeys)
        )

    def derived(self) -> "House":
        """A copy in which the ratios, loads and supports follow any edit of the tables."""
        tables: dict[str, Any] = {
            name: each.copy() for name, each in vars(self).items() if isinstance(each, pd.DataFrame)
        }
        return replace(self, **tables)

    @property
    def is_frame(self) -> bool:
        """Whether junctions and beams join its walls. That needs `coupling = frame`, and positions."""
        return self.settings.coupling == "frame" and self.has_positions

    @property
    def has_positions(self) -> bool:
        """Whether the walls have an x and a y. Without them there is no torsion."""
        return not np.isnan(column(self.walls, "x")).any()

    @property
    def levels(self) -> Floats:
        """The height of each floor above the ground, in mm."""
        return self.storeys["height"].to_numpy(dtype=float).cumsum()

    @property
    def weights(self) -> Floats:
        """The weight of each storey, in kN."""
        return self.storeys["weight"].to_numpy(dtype=float)

    @property
    def light_floors(self) -> Mask:
        """For each storey, whether the floor over it is stated to be light."""
        return np.asarray(self.storeys.get("floor", "") == LIGHT_FLOOR) & np.ones(len(self.storeys), dtype=bool)

    @property
    def doubtful_floors(self) -> Mask:
        """For each storey, whether it states no kind of floor and weighs too little for a slab."""
        area = column(self.storeys, "plan_area", column(self.storeys, "plan_x") * column(self.storeys, "plan_y"))
        return np.asarray(self.storeys.get("floor", "") == "") & (1e6 * self.weights / area < LIGHTEST_WITH_A_SLAB)

    @property
    def rigid_floors(self) -> Mask:
        """For each storey, whether the floor over it is neither stated to be light nor too light for a slab."""
        return ~(self.light_floors | self.doubtful_floors)

    @property
    def _is_complete(self) -> bool:
        """Whether it came with its own bearings and ratios. Its problems are then only cautions."""
        own = bool(self.bearings and not self.bearings.found and not self.bearings.keys)
        return own and isinstance(self.walls, pd.DataFrame) and {"a_t", "height", "axial_load"} <= {*self.walls}

    def _digest(self) -> str:
        if not (isinstance(self.walls, pd.DataFrame) and isinstance(self.storeys, pd.DataFrame) and self.bearings):
            return ""
        used = [getattr(self.settings, name) for name in _SETTINGS_IN_DERIVATION]
        tables = [
            (list(each), list(each.index), each.to_numpy().tolist()) if isinstance(each, pd.DataFrame) else each
            for each in (self.walls, self.storeys, self.beams, self.junctions)
        ]
        supports = [each.tolist() for each in (self.bearings.upper, self.bearings.lower, self.bearings.length)]
        return hashlib.sha256(repr((used, tables, supports)).encode(errors="replace")).hexdigest()

    def _keep_messages(self, *tables: HouseTable) -> None:
        """Those of an earlier derivation give way to the new ones."""

        def with_earlier(earlier: tuple[str, ...], *kinds: str) -> list[str]:
            new = [each.after(table.source) for kind in kinds for table in tables for each in getattr(table.log, kind)]
            return [*new, *filter(_still_holds, earlier)]

        self.cautions = tuple(Messages(with_earlier(self.cautions, "warnings")))
        self.notes = tuple(dict.fromkeys(with_earlier(self.notes, "remarks", "notes")))
        new = [Assumption(text) for table in tables for text in table.log.assumptions]
        self.assumptions = tuple(dict.fromkeys([*(each for each in self.assumptions if _still_holds(each.text)), *new]))

    def __repr__(self) -> str:
        walls = int(column(self.walls, "count", 1).sum())
        return (
            f"House {self.name!r}. Storeys: {len(self.storeys)}. Walls, over all storeys: {walls}. "
            f"Weight: {self.weights.sum():.0f} kN. Spectrum: {self.spectrum.label}."
        )


def _still_holds(text: str) -> bool:
    return Message(text).topic is not Topic.DERIVED


def _as_settings(given: Any) -> HouseSettings:
    if isinstance(given, HouseSettings):
        return given
    if unknown := [name for name in given or {} if name not in (*SETTINGS, *DETAILS)]:
        raise InputError(f"There is no setting {unknown[0]!r}. The settings are: {', '.join(SETTINGS)}.")
    return HouseSettings(**(given or {}))
