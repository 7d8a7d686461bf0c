"""The first release's names for what is now in `curves`, `motions` and `spectra`. Add nothing here."""

from cmw_ml.curves.behaviour import Q_RANGES, behaviour_factor, energy_ratio
from cmw_ml.curves.bilinear import Bilinear, fit_bilinear, summarise_curve
from cmw_ml.curves.curve import Curve, read_curve
from cmw_ml.curves.envelope import Envelope, envelopes
from cmw_ml.curves.rocking import rocking_force
from cmw_ml.curves.trilinear import Spine, Trilinear, out_of_plane
from cmw_ml.motions.damage import damage_grade, damage_index, damage_spectrum
from cmw_ml.motions.elastic_spectra import compatibility, response_spectra
from cmw_ml.motions.oscillator import Oscillator, Response, respond
from cmw_ml.motions.record_files import read_record
from cmw_ml.motions.records import Record
from cmw_ml.motions.storey import storey_yield_coefficient
from cmw_ml.old_names import keep_function, released_names
from cmw_ml.spectra.eurocode8 import Spectrum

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

__getattr__ = released_names(__name__)
keep_function("cmw_ml.seismic.response_spectra")
