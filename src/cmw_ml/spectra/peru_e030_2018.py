"""The elastic spectrum of Peru's E.030 (2018), from a transcription of the official text."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from cmw_ml.messages.language import tr, tr_later
from cmw_ml.quantities import Floats
from cmw_ml.spectra.parameters import IMPORTANCE, Parameters
from cmw_ml.spectra.site import SiteSpectrum, decay

PARAMETERS = {
    "zone": tr_later("Seismic zone, 1 to 4"),
    "soil": tr_later("Soil profile: S0, S1, S2 or S3"),
    "importance": tr_later("Use factor U; 1 if blank"),
    "z": tr_later("Zone factor Z in g, in place of the zone's"),
    "s": tr_later("Soil factor S, in place of that of the zone and soil"),
    "tp": tr_later("Period TP in s, in place of the soil's"),
    "tl": tr_later("Period TL in s, in place of the soil's"),
}
ZONE_FACTORS = {"1": 0.10, "2": 0.25, "3": 0.35, "4": 0.45}
#: S in zones 1 to 4, then TP and TL.
SOILS = {
    "S0": ((0.80, 0.80, 0.80, 0.80), 0.3, 3.0),
    "S1": ((1.00, 1.00, 1.00, 1.00), 0.4, 2.5),
    "S2": ((1.60, 1.20, 1.15, 1.05), 0.6, 2.0),
    "S3": ((2.00, 1.40, 1.20, 1.10), 1.0, 1.6),
}
_RANGES = {"z": (0.01, 1.0, "g"), "s": (0.5, 3.0, ""), "tp": (0.05, 3.0, "s"), "tl": (0.1, 10.0, "s")}


@dataclass(frozen=True)
class PeruSpectrum(SiteSpectrum):
    """Sa = Z·U·C·S, with C = 2.5 up to TP, 2.5 TP/T up to TL, then 2.5 TP·TL/T². `t_c` is TP."""

    z: float
    u: float
    s: float
    t_c: float
    t_l: float

    def elastic(self, periods: ArrayLike) -> Floats:
        return 2.5 * self.z * self.u * self.s * decay(periods, self.t_c, self.t_l)

    @property
    def _values(self) -> str:
        return f"Z {self.z:g} g, U {self.u:g}, S {self.s:g}, TP {self.t_c:g} s, TL {self.t_l:g} s"

    @property
    def label(self) -> str:
        return tr("Peru, E.030 (2018): {values}", values=self._values)

    @property
    def mark(self) -> str:
        return "T"

    @property
    def cautions(self) -> tuple[str, ...]:
        text = tr(
            "Second-hand sources say that the 2026 edition of E.030 replaced this one in May 2026. For a new design, "
            "choose the spectrum peru_e030_2026."
        )
        return (text,)


def build(given: Parameters) -> PeruSpectrum:
    def soil(zone: int | None) -> dict[str, float]:
        factors, tp, tl = SOILS[given.choice("soil", SOILS, "s")]
        return {"tp": tp, "tl": tl} | ({"s": factors[zone - 1]} if zone else {})

    return PeruSpectrum(*factors_of(given, soil))


def factors_of(given: Parameters, soil: Callable[[int | None], dict[str, float]]) -> tuple[float, ...]:
    """Z, U, S, TP and TL. A factor that is given prevails over the tables, which need only supply the others.

    `soil` gives TP and TL, and S too if it is told the zone.
    """
    values = {name: given.number(name, *limits) for name, limits in _RANGES.items() if name in given}
    tabled = {}
    if "zone" in given or not {"z", "s"} <= set(values):
        zone = given.choice("zone", ZONE_FACTORS, "zone|zona|z")
        tabled["z"] = ZONE_FACTORS[zone]
    if "soil" in given or not {"s", "tp", "tl"} <= set(values):
        tabled |= soil(None if "s" in values else int(zone))
    z, s, tp, tl = ((tabled | values)[name] for name in _RANGES)
    if tl <= tp:
        message = tr("TL is {tl:g} s and TP is {tp:g} s. TL must be the longer: correct one of them.", tl=tl, tp=tp)
        raise given.fault("tl" if "tl" in given else "tp", message)
    return z, given.number("importance", *IMPORTANCE, default=1.0), s, tp, tl
