"""The spectra of design codes, with a module for each code and edition."""

from cmw_ml.spectra.catalogue import PARAMETERS, make_spectrum, parameter_name, spectrum_name
from cmw_ml.spectra.eurocode8 import Spectrum, SpectrumChoice
from cmw_ml.spectra.ordinates import Ordinates, SiteOrdinates, site_ordinates, spectrum_ordinates
from cmw_ml.spectra.parameters import ParameterError
from cmw_ml.spectra.site import SiteSpectrum
from cmw_ml.spectra.table_files import read_spectrum_points

__all__ = [
    "PARAMETERS",
    "Ordinates",
    "ParameterError",
    "SiteOrdinates",
    "SiteSpectrum",
    "Spectrum",
    "SpectrumChoice",
    "make_spectrum",
    "parameter_name",
    "read_spectrum_points",
    "site_ordinates",
    "spectrum_name",
    "spectrum_ordinates",
]
