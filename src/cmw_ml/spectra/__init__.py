"""The spectra of design codes, with a module for each code."""

from cmw_ml.spectra.eurocode8 import Spectrum, SpectrumChoice
from cmw_ml.spectra.ordinates import Ordinates, spectrum_ordinates

__all__ = ["Ordinates", "Spectrum", "SpectrumChoice", "spectrum_ordinates"]
