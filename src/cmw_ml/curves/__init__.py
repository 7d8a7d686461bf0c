"""Test curves: reading, envelope, bilinear fit, behaviour factor and the out-of-plane model."""

from cmw_ml.curves.behaviour import Q_RANGES, BehaviourAssessment, assess_behaviour, behaviour_factor, energy_ratio
from cmw_ml.curves.bilinear import Bilinear, fit_bilinear, summarise_curve
from cmw_ml.curves.curve import CURVE_FIELDS, Curve, read_curve, read_curves
from cmw_ml.curves.envelope import Envelope, envelopes
from cmw_ml.curves.rocking import rocking_force
from cmw_ml.curves.summary import CurveSummary, summarise_files
from cmw_ml.curves.trilinear import (
    OutOfPlaneAssessment,
    Spine,
    Trilinear,
    WallSpine,
    assess_out_of_plane,
    out_of_plane,
    wall_spine,
)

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
