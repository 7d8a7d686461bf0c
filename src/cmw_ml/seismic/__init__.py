"""Test curves, behaviour factor, out-of-plane model, ground motions and damage spectra."""

from cmw_ml.seismic.behaviour import Q_RANGES, behaviour_factor, energy_ratio
from cmw_ml.seismic.bilinear import Bilinear, fit_bilinear, summarise_curve
from cmw_ml.seismic.curves import Curve, read_curve
from cmw_ml.seismic.damage import damage_grade, damage_index, damage_spectrum
from cmw_ml.seismic.envelope import Envelope, envelopes
from cmw_ml.seismic.eurocode8 import Spectrum
from cmw_ml.seismic.oscillator import Oscillator, Response, respond
from cmw_ml.seismic.record_files import read_record
from cmw_ml.seismic.records import Record
from cmw_ml.seismic.response_spectra import compatibility, response_spectra
from cmw_ml.seismic.rocking import rocking_force
from cmw_ml.seismic.storey import storey_yield_coefficient
from cmw_ml.seismic.trilinear import Spine, Trilinear, out_of_plane

__all__ = [
    "Q_RANGES",
    "Bilinear",
    "Curve",
    "Envelope",
    "Oscillator",
    "Record",
    "Response",
    "Spectrum",
    "Spine",
    "Trilinear",
    "behaviour_factor",
    "compatibility",
    "damage_grade",
    "damage_index",
    "damage_spectrum",
    "energy_ratio",
    "envelopes",
    "fit_bilinear",
    "out_of_plane",
    "read_curve",
    "read_record",
    "respond",
    "response_spectra",
    "rocking_force",
    "storey_yield_coefficient",
    "summarise_curve",
]
