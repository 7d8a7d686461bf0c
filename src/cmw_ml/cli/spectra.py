"""A site's spectrum: its command, and the arguments that other commands share with it."""

from argparse import Namespace
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.common import (
    add_command,
    add_out,
    add_plot,
    add_reading,
    emit,
    emit_figure,
    given,
    reading_options,
    tell_all,
)
from cmw_ml.errors import InputError

if TYPE_CHECKING:
    from cmw_ml.spectra import SiteSpectrum, Spectrum, SpectrumChoice

# `cmw_ml.spectra.PARAMETERS` has these too, but `--help` must not load its numerical libraries.
NAMES = ("ec8", "peru_e030_2018", "peru_e030_2026", "colombia_nsr10", "argentina_2018", "table")
_PARAMETERS = {
    "zone": "Peru, Argentina: 1 to 4",
    "soil": "Peru: S0 to S3, and S4 in 2026; Colombia: A to E; Argentina: SA to SE",
    "importance": "Peru's U, Colombia's I, or a factor on Argentina's spectrum (default: 1)",
    "z": "Peru: Z in g, in place of the zone's",
    "s": "Peru: S, in place of that of the zone and soil",
    "tp": "Peru: TP in s, in place of the soil's",
    "tl": "Peru: TL in s, in place of the soil's",
    "vs30": "Peru (2026): Vs30 in m/s (default: the soft end of the soil's range)",
    "aa": "Colombia: Aa",
    "av": "Colombia: Av",
    "na": "Argentina, zones 3 and 4: Na (default: 1)",
    "nv": "Argentina, zones 3 and 4: Nv (default: 1.2)",
    "corner_period": "table: the period in s at which the plateau ends",
}


def add_spectrum_shape(parser: Any, required: bool = False, ground: str | None = None) -> None:
    parser.add_argument("--ag", type=float, metavar="G", required=required, help="design acceleration on rock, in g")
    meaning = "ground type" + (f" (default: {ground})" if ground else "")
    parser.add_argument("--ground", type=str.upper, choices=list("ABCDE"), default=ground, help=meaning)
    parser.add_argument("--spectrum-type", type=int, choices=(1, 2), default=1, help="default: 1")
    parser.add_argument(
        "--shape", type=float, nargs=4, metavar=("S", "TB", "TC", "TD"), help="a national annex's own values"
    )


def spectrum_choice(arguments: Namespace) -> "SpectrumChoice":
    from cmw_ml.spectra import SpectrumChoice

    return SpectrumChoice(arguments.ag, arguments.ground, arguments.spectrum_type, arguments.shape)


def spectrum_from(arguments: Namespace, ag: float) -> "Spectrum":
    return spectrum_choice(arguments).spectrum(ag)


def add_site(parser: Any, ground: str | None = None) -> None:
    """The flags of every spectrum. None has a default here, so that one of another spectrum can be refused."""
    group = parser.add_argument_group("the site's spectrum")
    group.add_argument("--spectrum", metavar="NAME", default="ec8", help=f"{', '.join(NAMES)} (default: ec8)")
    add_spectrum_shape(parser.add_argument_group("with ec8"), ground=ground)
    parser.set_defaults(ground=None, spectrum_type=None)
    group = parser.add_argument_group("with the other spectra")
    for name, meaning in _PARAMETERS.items():
        group.add_argument(_flag(name), metavar="VALUE", help=meaning)
    group.add_argument("--spectrum-file", metavar="FILE", help="table: columns of period and elastic acceleration")


def site_from(
    arguments: Namespace, reading: dict[str, Any], ground: str | None = None
) -> "SpectrumChoice | SiteSpectrum":
    """For EC8, the choice, which may lack its acceleration. `reading` is for the spectrum's file."""
    from cmw_ml import spectra
    from cmw_ml.tables.reader import ReadOptions

    name = spectra.spectrum_name(arguments.spectrum)
    _refuse(arguments, name, () if name == "table" else ("spectrum_file",))
    if name == "ec8":
        _refuse(arguments, name, _PARAMETERS)
        kind = arguments.spectrum_type or 1
        return spectra.SpectrumChoice(arguments.ag, arguments.ground or ground, kind, arguments.shape)
    _refuse(arguments, name, ("ag", "ground", "spectrum_type", "shape"))
    _refuse(arguments, name, [flag for flag in _PARAMETERS if flag not in spectra.PARAMETERS[name]])
    parameters = given(arguments, *_PARAMETERS)
    if name == "table":
        if arguments.spectrum_file is None:
            raise InputError("The spectrum table needs its periods and ordinates. Give --spectrum-file.")
        options = {key: value for key, value in reading.items() if hasattr(ReadOptions(), key)}
        points = spectra.read_spectrum_points(arguments.spectrum_file, ReadOptions(**options))
        tell_all(points.notes)
        parameters |= {"periods": points.periods, "ordinates": points.ordinates}
    try:
        return spectra.make_spectrum(name, parameters)
    except spectra.ParameterError as error:
        flag = _flag(error.parameter) if error.parameter in _PARAMETERS else arguments.spectrum_file
        raise InputError(f"{flag}: {error}") from None


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _refuse(arguments: Namespace, name: str, foreign: Iterable[str], remedy: str = "") -> None:
    for flag in given(arguments, *foreign):
        remedy = remedy or "Leave it out, or choose its own spectrum with --spectrum; --help says which that is."
        raise InputError(f"{_flag(flag)} does not apply to the spectrum {name}. {remedy}")


def register(commands: Any) -> None:
    parser = add_command(commands, "spectrum", spectrum)
    add_site(parser)
    parser.add_argument("--q", type=float, help="ec8: the behaviour factor")
    parser.add_argument("--reduction-factor", type=float, metavar="R", help="the others: divides the elastic spectrum")
    parser.add_argument(
        "--period", type=float, nargs="+", metavar="S", help="default: 0 to 4 s in steps of 0.05, or a table's own"
    )
    parser.add_argument("--damping", type=float, default=0.05, help="ec8: of the elastic spectrum (default: 0.05)")
    parser.add_argument("--weight", type=float, metavar="KN", help="of the building, for the base shear")
    parser.add_argument("--storeys", type=int, metavar="N", help="ec8: more than two lowers the base shear by 15 %%")
    add_out(parser)
    add_plot(parser)
    add_reading(parser, walls=False)


def spectrum(arguments: Namespace) -> None:
    """A site's spectrum and base shear: EC8, Peru, Colombia, Argentina or your own table."""
    from cmw_ml.spectra import SpectrumChoice

    if (reading := reading_options(arguments)) and not arguments.spectrum_file:
        raise InputError("--sheet, --column, --decimal and --encoding are for --spectrum-file. Leave them out.")
    site = site_from(arguments, reading)
    if isinstance(site, SpectrumChoice):
        _eurocode(arguments, site)
    else:
        _other(arguments, site)


def _eurocode(arguments: Namespace, site: "SpectrumChoice") -> None:
    from cmw_ml.spectra import spectrum_ordinates

    _refuse(arguments, "ec8", ["reduction_factor"], "Give the behaviour factor, --q.")
    if missing := [_flag(name) for name in ("ag", "q") if getattr(arguments, name) is None]:
        raise InputError(f"The spectrum ec8 needs {' and '.join(missing)}. For another code, give --spectrum.")
    options = given(arguments, "damping", "weight", "storeys")
    result = spectrum_ordinates(site.spectrum(arguments.ag), arguments.q, arguments.period, **options)
    emit(arguments, result.table)
    if arguments.plot:
        from cmw_ml.reporting.curve_plots import spectrum_figure

        emit_figure(arguments, spectrum_figure(result))


def _other(arguments: Namespace, site: "SiteSpectrum") -> None:
    from cmw_ml.spectra import site_ordinates

    _refuse(arguments, arguments.spectrum, ["q"], "It gives EC8's design spectrum. Give --reduction-factor instead.")
    _refuse(arguments, arguments.spectrum, ["storeys"], "It gives EC8's correction λ. Leave it out.")
    if arguments.damping != 0.05:
        _refuse(arguments, arguments.spectrum, ["damping"], "It gives EC8's correction η; the others are at 5 %.")
    result = site_ordinates(site, arguments.period, **given(arguments, "reduction_factor", "weight"))
    tell_all(result.notes)
    emit(arguments, result.table)
    if arguments.plot:
        from cmw_ml.reporting.spectrum_plots import site_spectrum_figure

        emit_figure(arguments, site_spectrum_figure(result))
