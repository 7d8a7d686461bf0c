"""The design codes against which a house can be checked. Each has one record, and one module in `checks/`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from cmw_ml.messages.labels import register_choices
from cmw_ml.messages.language import tr_later

NO_CODE = "none"
PERU = "peru_e070"
PERU_SEVERE_R = 3.0


@dataclass(frozen=True)
class ModulusRule:
    """Em over f'm for each material of the units, and the clause that gives it."""

    ratios: Mapping[str, int]
    clause: str


#: Second-hand. It also serves the codes, and the materials, for which we have no rule of their own.
PERU_MODULUS = ModulusRule({"clay": 500, "calcium_silicate": 600, "concrete": 700}, "E.070, 24.7")


@dataclass(frozen=True)
class HouseCode:
    """A country's code.

    Attributes:
        name: Its identifier. It is also the name of its module in `checks/`, and of its wall's shear strength in
            `cmw_ml.formulas.CODES`.
        label: Its name in a list of choices.
        title: Its name in a sentence.
        aliases: Other names for it in a settings sheet, with commas between them.
        spectra: The spectra of its country. Choosing one of them chooses this code.
        modulus: Its rule for Em.
        locale: The Spanish with its country's terms.
    """

    name: str
    label: str
    title: str
    aliases: str
    spectra: tuple[str, ...] = ()
    modulus: ModulusRule = field(default=PERU_MODULUS)
    locale: str | None = None


HOUSE_CODES = {
    code.name: code
    for code in (
        HouseCode(
            name=PERU,
            label=tr_later("Peru E.070"),
            title=tr_later("Peru's E.070 (2006)"),
            aliases="Perú, E.070, NTE E.070, E.070 2006, Perú E.070 2006",
            spectra=("peru_e030_2018", "peru_e030_2026"),
            locale="es-PE",
        ),
        HouseCode(
            name="mexico_2023",
            label=tr_later("Mexico NTC 2023"),
            title=tr_later("Mexico's NTC Mampostería (2023)"),
            aliases="México, México NTC 2023, NTC 2023, NTCM 2023",
            modulus=ModulusRule({"clay": 600, "concrete": 800}, "NTC 2023, 2.8.5.4"),  # Second-hand, from one source.
            locale="es-MX",
        ),
        HouseCode(
            name="colombia_nsr10",
            label="Colombia NSR-10",
            title=tr_later("Colombia's NSR-10"),
            aliases="Colombia, NSR-10",
            spectra=("colombia_nsr10",),
        ),
        HouseCode(
            name="argentina_2018",
            label="Argentina 2018",
            title=tr_later("Argentina's INPRES-CIRSOC 103, Part III (2018)"),
            aliases="Argentina, CIRSOC 103, INPRES-CIRSOC 103",
            spectra=("argentina_2018",),
        ),
    )
}
#: The code that goes with each spectrum.
CODE_OF = {spectrum: code.name for code in HOUSE_CODES.values() for spectrum in code.spectra}

register_choices({code.name: code.label for code in HOUSE_CODES.values()})


def locale_for(code: str, otherwise: str) -> str:
    """Return the Spanish of the country whose design `code` this is. In English, or with none, return `otherwise`.

    >>> locale_for("mexico_2023", "es"), locale_for("none", "es-PE"), locale_for("peru_e070", "en")
    ('es-MX', 'es-PE', 'en')
    """
    own = HOUSE_CODES[code].locale if code in HOUSE_CODES else None
    return own if own and own[:2] == otherwise[:2] else otherwise
