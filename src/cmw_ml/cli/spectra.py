"""The EC8 spectrum: its command, and the arguments that other commands share with it."""

from argparse import Namespace
from typing import TYPE_CHECKING, Any

from cmw_ml.cli.calls import emit_figure, given
from cmw_ml.cli.common import add_command, add_out, add_plot, emit

if TYPE_CHECKING:
    from cmw_ml.spectra import Spectrum, SpectrumChoice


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


def register(commands: Any) -> None:
    parser = add_command(commands, "spectrum", spectrum)
    add_spectrum_shape(parser, required=True)
    parser.add_argument("--q", type=float, required=True, help="the behaviour factor")
    parser.add_argument("--period", type=float, nargs="+", metavar="S", help="default: 0 to 4 s in steps of 0.05")
    parser.add_argument("--damping", type=float, default=0.05, help="of the elastic spectrum (default: 0.05)")
    parser.add_argument("--weight", type=float, metavar="KN", help="of the building, for the base shear")
    parser.add_argument("--storeys", type=int, metavar="N", help="more than two lowers the base shear by 15 %%")
    add_out(parser)
    add_plot(parser)


def spectrum(arguments: Namespace) -> None:
    """The EC8 elastic and design spectra, and the base shear."""
    from cmw_ml.spectra import spectrum_ordinates

    options = given(arguments, "damping", "weight", "storeys")
    result = spectrum_ordinates(spectrum_from(arguments, arguments.ag), arguments.q, arguments.period, **options)
    emit(arguments, result.table)
    if arguments.plot:
        from cmw_ml.reporting.curve_plots import spectrum_figure

        emit_figure(arguments, spectrum_figure(result))
