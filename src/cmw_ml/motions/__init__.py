"""Ground motions: records, the oscillator, and response and damage spectra."""

from cmw_ml.motions.assessment import DamageAssessment, ResponseAssessment, assess_damage, assess_response
from cmw_ml.motions.damage import damage_grade, damage_index, damage_spectrum
from cmw_ml.motions.elastic_spectra import compatibility, response_spectra
from cmw_ml.motions.oscillator import Oscillator, Response, respond
from cmw_ml.motions.record_files import read_record, read_records
from cmw_ml.motions.records import Record
from cmw_ml.motions.storey import StoreyStrength, storey_strength, storey_yield_coefficient

__all__ = [
    "DamageAssessment",
    "Oscillator",
    "Record",
    "Response",
    "ResponseAssessment",
    "StoreyStrength",
    "assess_damage",
    "assess_response",
    "compatibility",
    "damage_grade",
    "damage_index",
    "damage_spectrum",
    "read_record",
    "read_records",
    "respond",
    "response_spectra",
    "storey_strength",
    "storey_yield_coefficient",
]
