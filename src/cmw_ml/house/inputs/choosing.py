"""Choosing settings from lists: the rows that can be added, and those that a choice calls for."""

from collections.abc import Iterable

from cmw_ml.house.codes import CODE_OF
from cmw_ml.house.columns import SETTINGS_SHEET, SPECTRUM
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.house.inputs.settings_sheet import ONE_ROW, SHARED, setting_cells, setting_header
from cmw_ml.house.inputs.unit_systems import in_system
from cmw_ml.house.settings import BRICKS, DETAILS, SETTINGS
from cmw_ml.messages.labels import choice_label
from cmw_ml.messages.language import tr
from cmw_ml.quantities import QUANTITIES
from cmw_ml.spectra import PARAMETERS
from cmw_ml.spectra.catalogue import parameter_choices, spectrum_named

_USUAL_PARAMETERS = ("zone", "aa", "av", "ag", "soil", "importance", "periods", "ordinates", "corner_period")


def _parameters(spectrum: str | None) -> dict[str, str]:
    return {ONE_ROW.get(name, name): text for name, text in PARAMETERS.get(spectrum or "", {}).items()}


def offered(spectrum: str | None) -> dict[str, str]:
    """Every setting that a sheet with this spectrum may have, and its meaning in English."""
    shared = {name: QUANTITIES[name].meaning if name in QUANTITIES else "" for name in SHARED}
    own = {name: setting.meaning for name, setting in SETTINGS.items()}
    return {SPECTRUM: "", **_parameters(spectrum), **own, **shared, **DETAILS}


def _value(editor: HouseEditor, name: str) -> str:
    place = setting_cells(rows := editor.rows(SETTINGS_SHEET)).get(name)
    return rows[place[0]][place[1]].strip() if place else ""


def add_settings(editor: HouseEditor, names: Iterable[str], units: str) -> None:
    """A blank row for each that has none, with its unit in this system."""
    meanings, rows = offered(spectrum_named(_value(editor, SPECTRUM))), editor.rows(SETTINGS_SHEET)
    for name in [name for name in names if name in meanings and name not in editor.setting_rows()]:
        at = editor.put_setting(name, "", note=tr(meanings[name]) if meanings[name] else "")
        if (header := setting_header(rows)[0]) is not None:
            rows[at] = in_system({SETTINGS_SHEET: [rows[header], rows[at]]}, units)[SETTINGS_SHEET][1]


def follow_spectrum(editor: HouseEditor) -> list[str]:
    """Give the chosen spectrum its own rows, and its country's code. It returns what was done."""
    if not (spectrum := spectrum_named(_value(editor, SPECTRUM))):
        return []
    own, choices, rows = _parameters(spectrum), parameter_choices(spectrum), editor.rows(SETTINGS_SHEET)
    foreign = {name for other in PARAMETERS for name in _parameters(other)} - own.keys()
    for at in sorted((at for name, at in editor.setting_rows().items() if name in foreign), reverse=True):
        del rows[at]
    code = CODE_OF.get(spectrum)
    is_abroad = editor.choices is None or code != editor.choices.settings.code  # Another country has other zones.
    after = SPECTRUM
    for name in (name for name in _USUAL_PARAMETERS if name in own):
        kept = (
            "" if name in choices and (is_abroad or _value(editor, name) not in choices[name]) else _value(editor, name)
        )
        at, after = editor.put_setting(name, kept, after), name
        if (place := setting_header(rows)[1].get("meaning")) is not None:
            rows[at][place] = tr(own[name])
    said = [tr("This spectrum needs other values. Fill in the rows under it.")]
    if code and is_abroad:
        editor.put_setting("code", code, after)
        said.append(tr("The code is now {code}.", code=choice_label(code)))
    return said


def follow_brick(editor: HouseEditor) -> list[str]:
    """Strengths in the settings would prevail over the brick's, so they are blanked."""
    given = [name for name in ("tau_m0", "f_m") if _value(editor, name)]
    if not (given and editor.choices and editor.choices.values.get("brick") in BRICKS):
        return []
    for name in given:
        editor.put_setting(name, "")
    return [tr("The masonry's strengths now come from the brick. Type yours again to use those.")]
