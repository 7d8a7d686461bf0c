"""A backbone's peak and ultimate drifts, from the test curve of a wall."""

from dataclasses import dataclass

from cmw_ml.curves import Curve, envelopes, read_curve, summarise_curve
from cmw_ml.curves.curve import SIMULATED
from cmw_ml.errors import InputError
from cmw_ml.files import PathLike
from cmw_ml.house.settings import setting_fault
from cmw_ml.messages.language import tr, tr_later
from cmw_ml.messages.log import collect_cautions, warn
from cmw_ml.messages.message import Topic, critical
from cmw_ml.tables.table import about

_DIRECTION_WORDS = {"positive": tr_later("positive"), "negative": tr_later("negative")}


@dataclass(frozen=True)
class CurveDrifts:
    """What `curve_drifts` returns.

    Attributes:
        curve: The curve's name.
        height: Of the tested wall, in mm.
        direction: `positive` or `negative`.
        peak_drift: As a fraction.
        ultimate_drift: As a fraction.
        fell: Whether the envelope fell to 80 % of its peak. If not, the ultimate is only its last point.
        cautions: What deserves a look, the gravest first.
    """

    curve: str
    height: float
    direction: str
    peak_drift: float
    ultimate_drift: float
    fell: bool
    cautions: tuple[str, ...] = ()

    @property
    def basis(self) -> str:
        return tr(
            "The drifts are those of {curve} in its {direction} direction, over a height of {height:g} mm: "
            "{peak:.3g} % at the peak, and {ultimate:.3g} % ultimate.",
            curve=self.curve,
            direction=tr(_DIRECTION_WORDS[self.direction]),
            height=self.height,
            peak=100 * self.peak_drift,
            ultimate=100 * self.ultimate_drift,
        )


def curve_drifts(curve: Curve | PathLike, height: float, direction: str | None = None) -> CurveDrifts:
    """The drifts at the envelope's peak and where it has fallen to 80 %.

    Args:
        curve: A test curve or its file.
        height: Of the tested wall, in mm.
        direction: `positive` or `negative`. By default, the one that falls to 80 % at the smaller drift.

    >>> drifts = curve_drifts(Curve([0, 2, 10, 30], [0, 70, 100, 60]), height=2000)
    >>> drifts.direction, drifts.peak_drift, drifts.ultimate_drift
    ('positive', 0.005, 0.01)
    """
    with collect_cautions() as cautions:
        curve = curve if isinstance(curve, Curve) else read_curve(curve, height=height)
        if curve.simulated:
            warn(critical(tr(SIMULATED)))
        fits, shapes = summarise_curve(curve, height).set_index("direction"), envelopes(curve)
        if direction not in (None, *shapes):
            text = tr(
                "{curve} is not loaded in a direction called {direction!r}. Choose one of: {choices}.",
                curve=curve.name,
                direction=direction,
                choices=", ".join(shapes),
            )
            raise InputError(text)
        usable = [
            shape
            for shape in shapes.values()
            if direction in (None, shape.direction) and shape.ultimate_displacement > shape.peak_displacement
        ]
        if not usable:
            text = tr(
                "{curve} has no point between its peak and its ultimate, so it cannot give both drifts. Use a test "
                "that goes on past the peak, or [[state peak_drift and ultimate_drift|type the two drifts in Wall or "
                "House]].",
                curve=curve.name,
            )
            raise InputError(text)
        shape = min(usable, key=lambda shape: (shape.drop_displacement is None, shape.ultimate_displacement))
        peak, ultimate = shape.peak_displacement / height, shape.ultimate_displacement / height
        if setting_fault("peak_drift", peak) or setting_fault("ultimate_drift", ultimate):
            text = tr(
                "Over a height of {height:g} mm, {curve} gives drifts of {peak:.3g} % and {ultimate:.3g} %, which a "
                "masonry wall does not have. Check the height and the displacement's unit.",
                height=height,
                curve=curve.name,
                peak=100 * peak,
                ultimate=100 * ultimate,
            )
            raise InputError(text)

        named = {"curve": curve.name, "direction": tr(_DIRECTION_WORDS[shape.direction])}
        doubted = about(shape.direction, cautions.on(Topic.FIT))
        if doubted or not fits["yield_force_kN"][shape.direction] <= shape.peak_force * (1 + 1e-9):
            text = tr(
                "The fit of {curve} is doubtful in its {direction} direction, which gives the drifts. [[Look at it "
                "with cmw-ml envelope --plot|Look at its plot]] before you rely on them.",
                **named,
            )
            warn(text)
        if shape.drop_displacement is None:
            text = tr(
                "{curve} never fell to 80 % of its peak in its {direction} direction. Its last point is taken as the "
                "ultimate drift, which the wall would have exceeded.",
                **named,
            )
            warn(text)
    fell = shape.drop_displacement is not None
    return CurveDrifts(curve.name, height, shape.direction, peak, ultimate, fell, tuple(cautions))
