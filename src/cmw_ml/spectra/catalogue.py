"""Every spectrum by its name, from parameters as people write them."""

from collections.abc import Iterable, Mapping
from typing import Any

from cmw_ml.messages.language import tr
from cmw_ml.messages.phrases import quoted
from cmw_ml.spectra import argentina_2018, colombia_nsr10, eurocode8, peru_e030_2018, peru_e030_2026, tabulated
from cmw_ml.spectra.parameters import ParameterError, Parameters, is_blank, spelling
from cmw_ml.spectra.site import SiteSpectrum

_MODULES = {
    "ec8": eurocode8,
    "peru_e030_2018": peru_e030_2018,
    "peru_e030_2026": peru_e030_2026,
    "colombia_nsr10": colombia_nsr10,
    "argentina_2018": argentina_2018,
    "table": tabulated,
}
#: For each spectrum, its parameters and their meanings, which `tr` translates.
PARAMETERS: dict[str, dict[str, str]] = {name: module.PARAMETERS for name, module in _MODULES.items()}

_OTHER_NAMES = {
    "ec8": ("eurocode8", "en1998", "en19981"),
    "peru_e030_2018": ("peru", "perue030", "e030", "e0302018"),
    "peru_e030_2026": ("peru2026", "e0302026"),
    "colombia_nsr10": ("colombia", "nsr10"),
    "argentina_2018": ("argentina", "cirsoc103", "inprescirsoc103"),
    "table": ("tabla",),
}
_SOIL = (
    "soil",
    "ground",
    "soiltype",
    "groundtype",
    "soilprofile",
    "siteclass",
    "suelo",
    "tipodesuelo",
    "perfildesuelo",
)
_ALIASES = {
    "ground": _SOIL,
    "soil": _SOIL,
    "zone": ("zona", "seismiczone", "zonasismica"),
    "importance": ("u", "i", "importancefactor", "usefactor", "importancia", "factordeuso", "uso"),
    "spectrum_type": ("type", "kind", "tipodeespectro"),
    "vs30": ("vs",),
    "z": ("zonefactor", "factordezona"),
    "s": ("soilfactor", "factordesuelo"),
    "periods": ("periodos",),
    "ordinates": ("ordenadas", "accelerations", "aceleraciones", "sa"),
    "corner_period": ("tc", "corner", "periododeesquina"),
}


def spectrum_name(name: object) -> str:
    """The key in `PARAMETERS` that this `name` stands for.

    >>> spectrum_name("NSR-10")
    'colombia_nsr10'
    """
    if known := spectrum_named(name):
        return known
    raise ParameterError(
        tr("There is no spectrum {name}. Choose one of: {choices}.", name=quoted(name), choices=", ".join(PARAMETERS))
    )


def is_one_of(spectrum: SiteSpectrum, names: Iterable[str]) -> bool:
    """Return whether a spectrum is of one of these kinds."""
    modules = {_MODULES[name].__name__ for name in names}
    return any(kind.__module__ in modules for kind in type(spectrum).__mro__)


def spectrum_named(name: object) -> str | None:
    return next((known for known, others in _OTHER_NAMES.items() if spelling(name) in (spelling(known), *others)), None)


def parameter_choices(spectrum: str) -> dict[str, tuple[str, ...]]:
    """The zones and soils of this `spectrum`, where it has them.

    >>> parameter_choices("colombia_nsr10")
    {'soil': ('A', 'B', 'C', 'D', 'E')}
    """
    module = _MODULES[spectrum]
    soils = {"soil": tuple(module.RECOMMENDED[1] if spectrum == "ec8" else getattr(module, "SOILS", ()))}
    zones = {"zone": ("1", "2", "3", "4")} if "zone" in module.PARAMETERS else {}
    return {name: values for name, values in (zones | soils).items() if values}


def parameter_name(spectrum: str, written: object) -> str | None:
    """The key in `PARAMETERS[spectrum]` that the spelling `written` stands for in this `spectrum`, if any.

    >>> parameter_name("peru_e030_2018", "T_P"), parameter_name("ec8", "Soil"), parameter_name("ec8", "zone")
    ('tp', 'ground', None)
    """
    names = PARAMETERS[spectrum]
    return next((name for name in names if spelling(written) in (spelling(name), *_ALIASES.get(name, ()))), None)


def make_spectrum(name: str, parameters: Mapping[str, Any]) -> SiteSpectrum:
    """A site's spectrum. A fault raises `ParameterError`.

    Args:
        name: A key of `PARAMETERS`, such as `ec8` or `peru_e030_2018`.
        parameters: Its values by name, as numbers, text or sequences, in g and s. A blank one is not given.

    >>> make_spectrum("peru_e030_2018", {"Zone": "Z4", "soil": "s2"}).label
    'Peru, E.030 (2018): Z 0.45 g, U 1, S 1.05, TP 0.6 s, TL 2 s'
    """
    name = spectrum_name(name)
    values: dict[str, Any] = {}
    written: dict[str, str] = {}
    for key, value in parameters.items():
        if is_blank(value):
            continue
        if (own := parameter_name(name, key)) is None:
            raise ParameterError(_not_taken(name, key), key)
        if own in values:
            message = tr(
                "{first} and {second} are the same parameter. Give it once.",
                first=quoted(written[own]),
                second=quoted(key),
            )
            raise ParameterError(message, key)
        values[own], written[own] = value, key
    spectrum: SiteSpectrum = _MODULES[name].build(Parameters(name, values, written))
    return spectrum


def _not_taken(spectrum: str, key: str) -> str:
    words = {"name": quoted(key), "spectrum": spectrum, "choices": ", ".join(PARAMETERS[spectrum])}
    if owners := [other for other in PARAMETERS if parameter_name(other, key)]:
        return tr(
            "{name} is a parameter of {owners}, not of the spectrum {spectrum}, which takes: {choices}. "
            "Leave it out, or change the spectrum.",
            owners=", ".join(owners),
            **words,
        )
    return tr("The spectrum {spectrum} has no parameter {name}. It takes: {choices}.", **words)
