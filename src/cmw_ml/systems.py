"""The wall systems. Each has one record, from which its flags, limits, default inputs, labels and caveat come.

This module loads no NumPy, because `cmw-ml --help` reads it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from cmw_ml.messages.language import tr_later

Span = tuple[float, float]

#: The seven inputs of Marques & Lourenço (2010).
INPUTS = ("tau_m0", "sigma_0", "h_over_l", "am_over_at", "r", "f_y", "f_c")
#: The quantities that show that a wall has tie columns.
TIE_COLUMNS = ("am_over_at", "r", "column_width", "column_depth", "column_count", "column_steel_area")
MASONRY_STRENGTHS = ("tau_m0", "f_m", "f_v0")
_SIGNS_OF_STEEL = ("rho", "steel", "reinforc", "fy", "refuerzo", "acero", "cuantia")


@dataclass(frozen=True)
class Naming:
    """What some walls are called wherever their results appear.

    Attributes:
        tested, simulated: The words for one wall, and for `{number}` walls.
        caveat: What cannot be concluded from them.
    """

    tested: tuple[str, str]
    simulated: tuple[str, str]
    caveat: str = ""


@dataclass(frozen=True)
class WallSystem:
    """A structural system of walls.

    Attributes:
        name: Its identifier, in a table's `system` column and in `--system`.
        label: Its name in a list of choices.
        aliases: Other words for it in a table.
        naming: What its walls are called.
        default_inputs: The inputs of a study that names none.
        lacks: The quantities that its walls do not have. A header that resembles one of them means something else.
        limits: The possible and the usual range of each quantity that has other ranges than for confined walls.
        most_slender: The greatest possible height over thickness.
        is_masonry: False for concrete.
        signs: Parts of headers that suggest this system, for a refusal that asks whether the system is wrong.
        can_be_assessed: Whether a house may have such walls.
    """

    name: str
    label: str
    aliases: tuple[str, ...]
    naming: Naming
    default_inputs: tuple[str, ...] = INPUTS
    lacks: tuple[str, ...] = ()
    limits: Mapping[str, tuple[Span, Span]] = field(default_factory=dict)
    most_slender: float = 70
    is_masonry: bool = True
    signs: tuple[str, ...] = ()
    can_be_assessed: bool = True

    def has(self, quantity: str) -> bool:
        """Return whether a wall of this system has the quantity."""
        return quantity not in self.lacks

    @property
    def has_tie_columns(self) -> bool:
        """Whether its walls stand between columns, so that the published formulas and codes can be worked out."""
        return all(map(self.has, TIE_COLUMNS))


_CONFINED = WallSystem(
    name="confined",
    label=tr_later("confined"),
    aliases=(
        "confined masonry",
        "confinado",
        "confinada",
        "albañilería confinada",
        "mampostería confinada",
        "alvenaria confinada",
    ),
    naming=Naming(
        tested=(tr_later("1 tested confined wall"), tr_later("{number:,} tested confined walls")),
        simulated=(tr_later("1 simulated confined wall"), tr_later("{number:,} simulated confined walls")),
    ),
    lacks=("shear_span_ratio",),
)
_INFILLED_FRAME = WallSystem(
    name="infilled_frame",
    label=tr_later("infilled frame"),
    aliases=("infilled", "infill", "pórtico relleno", "pórtico preenchido"),
    naming=Naming(
        tested=(tr_later("1 tested infilled frame"), tr_later("{number:,} tested infilled frames")),
        simulated=(tr_later("1 simulated infilled frame"), tr_later("{number:,} simulated infilled frames")),
        caveat=tr_later("Infilled frames are not confined masonry: their results say nothing about confined walls."),
    ),
    lacks=("shear_span_ratio",),
)
_UNREINFORCED = WallSystem(
    name="unreinforced",
    label=tr_later("unreinforced"),
    aliases=(
        "unreinforced masonry",
        "URM",
        "no reforzada",
        "no reforzado",
        "sin refuerzo",
        "albañilería simple",
        "mampostería simple",
        "simple",
        "mampostería no reforzada",
        "albañilería no reforzada",
        "não armada",
        "alvenaria não armada",
    ),
    naming=Naming(
        tested=(tr_later("1 tested unreinforced wall"), tr_later("{number:,} tested unreinforced walls")),
        simulated=(tr_later("1 simulated unreinforced wall"), tr_later("{number:,} simulated unreinforced walls")),
        caveat=tr_later("Unreinforced walls are not confined masonry: their results say nothing about confined walls."),
    ),
    default_inputs=("sigma_0", "f_m", "h_over_l", "shear_span_ratio"),
    lacks=(*TIE_COLUMNS, "f_y", "f_c"),
    # They run from weak rubble to dry granite blocks, and are often thick.
    limits={
        "f_m": ((0.1, 120), (0.4, 80)),
        "tau": ((0.005, 6), (0.02, 2.5)),
        "tau_m0": ((0.005, 5), (0.02, 2)),
        "thickness": ((20, 2_000), (50, 800)),
    },
)
_REINFORCED = WallSystem(
    name="reinforced",
    label=tr_later("reinforced masonry"),
    aliases=(
        "reinforced masonry",
        "RM",
        "fully grouted",
        "partially grouted",
        "partly grouted",
        "albañilería armada",
        "mampostería armada",
        "mampostería reforzada",
        "mampostería con refuerzo interior",
        "alvenaria armada",
    ),
    naming=Naming(
        tested=(tr_later("1 tested reinforced masonry wall"), tr_later("{number:,} tested reinforced masonry walls")),
        simulated=(
            tr_later("1 simulated reinforced masonry wall"),
            tr_later("{number:,} simulated reinforced masonry walls"),
        ),
        caveat=tr_later("Reinforced masonry is not confined masonry: its results say nothing about confined walls."),
    ),
    default_inputs=("sigma_0", "f_m", "h_over_l"),
    # It has vertical and horizontal bars, so no one column of a table is "the" steel.
    lacks=(*TIE_COLUMNS, "f_y", "f_c"),
    # Grouted blocks are stronger than most masonry, and carry higher loads.
    limits={
        "sigma_0": ((0, 20), (0, 7)),
        "h_over_l": ((0.1, 10), (0.2, 5)),
        "f_m": ((0.1, 70), (3, 45)),
        "tau": ((0.005, 10), (0.1, 5)),
        "height": ((300, 20_000), (450, 9_000)),
        "length": ((200, 30_000), (400, 10_000)),
    },
    signs=(*_SIGNS_OF_STEEL, "grout", "mortar", "mortero", "block", "bloque"),
    can_be_assessed=False,
)
_CONCRETE = WallSystem(
    name="concrete",
    label=tr_later("concrete"),
    aliases=(
        "reinforced concrete",
        "RC",
        "concreto",
        "concreto armado",
        "concreto reforzado",
        "hormigón",
        "hormigón armado",
        "betão",
        "betão armado",
    ),
    naming=Naming(
        tested=(tr_later("1 tested concrete wall"), tr_later("{number:,} tested concrete walls")),
        simulated=(tr_later("1 simulated concrete wall"), tr_later("{number:,} simulated concrete walls")),
        caveat=tr_later("Concrete walls are not confined masonry: their results say nothing about confined walls."),
    ),
    default_inputs=("sigma_0", "f_c", "h_over_l"),
    lacks=(*TIE_COLUMNS, *MASONRY_STRENGTHS, "shear_span_ratio"),
    # They run from small models to cores of high-strength concrete, and some are tested in tension.
    limits={
        "sigma_0": ((-15, 100), (0, 30)),
        "h_over_l": ((0.1, 15), (0.2, 8)),
        "r": ((0.0006, 0.3), (0.001, 0.15)),
        "f_y": ((150, 2_000), (150, 1_500)),
        "f_c": ((3, 200), (10, 140)),
        "tau": ((0.02, 40), (0.2, 20)),
        "height": ((100, 30_000), (140, 13_000)),
        "length": ((100, 30_000), (300, 10_000)),
        "thickness": ((10, 1_500), (15, 500)),
        "axial_load": ((-10_000, 50_000), (0, 10_000)),
        "peak_load": ((0.5, 50_000), (5, 10_000)),
        "a_t": ((1_000, 2e7), (5_000, 4e6)),
    },
    most_slender=120,
    is_masonry=False,
    signs=(*_SIGNS_OF_STEEL, "boundary"),
)

SYSTEMS = {system.name: system for system in (_CONFINED, _INFILLED_FRAME, _UNREINFORCED, _REINFORCED, _CONCRETE)}
CONFINED = _CONFINED.name
UNREINFORCED = _UNREINFORCED.name
CONCRETE = _CONCRETE.name
UNREINFORCED_INPUTS = _UNREINFORCED.default_inputs
CONCRETE_INPUTS = _CONCRETE.default_inputs

#: The default inputs of all the systems together.
USUAL_INPUTS = tuple(dict.fromkeys(name for system in SYSTEMS.values() for name in system.default_inputs))

#: Unreinforced walls whose `material` is one of `STONE_WORDS`.
STONE = Naming(
    tested=(tr_later("1 tested unreinforced stone wall"), tr_later("{number:,} tested unreinforced stone walls")),
    simulated=(
        tr_later("1 simulated unreinforced stone wall"),
        tr_later("{number:,} simulated unreinforced stone walls"),
    ),
    caveat=tr_later("Stone walls are not confined masonry: their results say nothing about confined walls."),
)
STONE_WORDS = ("stone", "piedra", "pedra")
#: The walls of a study's table that states no system and shows no tie columns.
ASSUMED_CONFINED = Naming(
    tested=(
        tr_later("1 tested wall, assumed to be confined"),
        tr_later("{number:,} tested walls, assumed to be confined"),
    ),
    simulated=(
        tr_later("1 simulated wall, assumed to be confined"),
        tr_later("{number:,} simulated walls, assumed to be confined"),
    ),
    caveat=tr_later(
        "The table states no system and shows no tie columns, so “confined” is an assumption. [[State the system "
        "with --system (data.system in params.yaml)|Choose the system of the walls]]."
    ),
)


def default_inputs(systems: Iterable[str]) -> tuple[str, ...]:
    """Return the inputs of a table with this `system` column: those of its one system, or else the paper's seven."""
    found = set(systems)
    if len(found) == 1 and found <= SYSTEMS.keys():
        return SYSTEMS[found.pop()].default_inputs
    return INPUTS
