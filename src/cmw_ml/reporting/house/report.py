"""A house's assessment as one HTML page that needs no other file."""

from datetime import date
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from cmw_ml.house import Advice, HouseAssessment
from cmw_ml.house.caveats import NOT_VALIDATED, light_floors
from cmw_ml.house.performance.verdict import NO_VERDICT
from cmw_ml.house.settings import DETAILS, MARKS
from cmw_ml.messages.labels import label
from cmw_ml.messages.language import current_language, tr
from cmw_ml.reporting.columns import convert_unit, printable
from cmw_ml.reporting.house import advice_tables, images, plan_plots, report_tables
from cmw_ml.reporting.house.words import headline, ratio_text, said, word
from cmw_ml.reporting.names import as_shown, for_readers
from cmw_ml.version import __version__


def render_house_report(result: HouseAssessment, units: str = "si", advice: Advice | None = None) -> str:
    """The report as HTML. Call it in the language in which the house was assessed.

    Args:
        result: What `assess_house` returns.
        units: `si` for kN and MPa, or `tf` for tf and kgf/cm².
        advice: What `advise_house` returns, if the report is to have its options.
    """
    convert_unit("kN", units)
    details = {name: printable(str(getattr(result.house.settings, name))) for name in DETAILS}
    details["date"] = details["date"] or date.today().isoformat()
    template = _environment().get_template("report.html")
    return template.render(
        result=result, units=units, advice=advice, details=details, language=current_language(), version=__version__
    )


def render_house_part(part: str, result: HouseAssessment, units: str = "si") -> str:
    """One macro of templates/parts.html, as HTML that `house_css` styles.

    They are `verdict`, `cautions`, `shortfall`, `not_checked`, `plans`, `curves`, `variants`, `damage`, `checks`,
    `by_hand`, `assumptions` and `reading_notes`.

    Args:
        part: The macro's name.
        result: What `assess_house` returns.
        units: `si` for kN and MPa, or `tf` for tf and kgf/cm².
    """
    convert_unit("kN", units)
    return str(getattr(_environment().get_template("parts.html").module, part)(result, units))


def house_css() -> str:
    """The parts' styles. They act only inside an element of the class `house`."""
    return _environment().get_template("parts.css").render()


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("cmw_ml.reporting.house"),
        autoescape=True,
        finalize=as_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "word": word,
        "label": label,
        "said": said,
        "for_readers": for_readers,
        "ratio": ratio_text,
        "printable": printable,
    }
    environment.globals |= {
        "tr": tr,
        "advice_tables": advice_tables,
        "images": images,
        "plan_plots": plan_plots,
        "light_floors": light_floors,
        "tables": report_tables,
        "headline": headline,
        "MARKS": MARKS,
        "NOT_VALIDATED": NOT_VALIDATED,
        "NO_VERDICT": NO_VERDICT,
    }
    return environment
