"""Test curves: reading, envelope, bilinear fit, behaviour factor and the out-of-plane model."""

from cmw_ml.curves.behaviour import Q_RANGES, behaviour_factor, energy_ratio
from cmw_ml.curves.bilinear import Bilinear, fit_bilinear, summarise_curve
from cmw_ml.curves.cantilever import OutOfPlaneAssessment, WallSpine, assess_out_of_plane, wall_spine
from cmw_ml.curves.curve import Curve, read_curve, read_curves
from cmw_ml.curves.design import BehaviourAssessment, assess_behaviour
from cmw_ml.curves.envelope import Envelope, envelopes
from cmw_ml.curves.fields import CURVE_FIELDS
from cmw_ml.curves.rocking import rocking_force
from cmw_ml.curves.summary import CurveSummary, summarise_files
from cmw_ml.curves.trilinear import Spine, Trilinear, out_of_plane

__all__ = [
    "CURVE_FIELDS",
    "Q_RANGES",
    "BehaviourAssessment",
    "Bilinear",
    "Curve",
    "CurveSummary",
    "Envelope",
    "OutOfPlaneAssessment",
    "Spine",
    "Trilinear",
    "WallSpine",
    "assess_behaviour",
    "assess_out_of_plane",
    "behaviour_factor",
    "energy_ratio",
    "envelopes",
    "fit_bilinear",
    "out_of_plane",
    "read_curve",
    "read_curves",
    "rocking_force",
    "summarise_curve",
    "summarise_files",
    "wall_spine",
]
