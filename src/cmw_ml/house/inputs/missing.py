"""What a house that is being entered still lacks, all at once. The reader names only a spectrum's first lack."""

from cmw_ml.house.columns import SPECTRUM, STOREYS, WALLS
from cmw_ml.house.inputs.editing import HouseEditor
from cmw_ml.house.inputs.settings_sheet import ONE_ROW, Choices
from cmw_ml.house.settings import BRICKS
from cmw_ml.spectra import ParameterError, make_spectrum
from cmw_ml.spectra.catalogue import parameter_choices

BRICK = "brick"
#: Each strength of the masonry, and the values that can give it.
STRENGTHS = {"tau_m0": ("tau_m0", "f_v0", "peak_load"), "f_m": ("f_m", "elastic_modulus")}
#: A possible value for each parameter that a spectrum needs and that has no list of choices.
_STAND_INS = {
    "aa": "0.2",
    "av": "0.2",
    "ag": "0.2",
    "periods": "0; 1; 4",
    "ordinates": "1; 1; 0.2",
    "corner_period": "1",
}


def missing_settings(editor: HouseEditor) -> list[str]:
    """Return the settings of the site and the masonry that must still be given."""
    if editor.choices is None:
        return []
    has_spectrum_sheet = SPECTRUM in editor.tables
    of_site = [] if has_spectrum_sheet else _missing_of_site(editor.choices)
    return [*of_site, *_missing_of_masonry(editor, editor.choices)]


def _missing_of_site(choices: Choices) -> list[str]:
    """Return the spectrum's missing parameters. Each gets a stand-in, so that the spectrum names the next one."""
    if choices.spectrum is None:
        return [] if SPECTRUM in choices.entries else [SPECTRUM]
    first_choices = {name: values[0] for name, values in parameter_choices(choices.spectrum).items()}
    stand_ins = _STAND_INS | first_choices
    given = {name: entry.value for name, entry in choices.parameters.items()}
    missing: list[str] = []
    while True:
        try:
            make_spectrum(choices.spectrum, given)
        except ParameterError as error:
            setting = ONE_ROW.get(error.parameter, error.parameter)
            if error.parameter in given or setting not in stand_ins:
                return missing
            missing.append(setting)
            given[error.parameter] = stand_ins[setting]
        else:
            return missing


def _missing_of_masonry(editor: HouseEditor, choices: Choices) -> list[str]:
    """Return the strength that is missing, or the brick if both are."""
    if choices.values.get(BRICK) in BRICKS:
        return []
    missing = []
    for strength, sources in STRENGTHS.items():
        is_shared = any(name in choices.shared for name in sources)
        is_a_column = any(editor.position(WALLS, name) is not None for name in sources)
        if not (is_shared or is_a_column):
            missing.append(strength)
    return [BRICK] if len(missing) == len(STRENGTHS) else missing


def missing_plan_areas(editor: HouseEditor) -> list[tuple[int, int]]:
    """Return the row and the column of the plan area of each storey whose weight cannot be worked out without it."""
    if not editor.storeys:
        return []
    area_column = editor.position(STOREYS, "plan_area")
    if area_column is None:
        return []
    columns = {name: editor.position(STOREYS, name) for name in ("weight", "plan_area", "plan_x", "plan_y")}
    places = []
    for number in editor.storeys.rows.tolist():
        row = editor.rows(STOREYS)[number - 1]
        given = {name for name, column in columns.items() if column is not None and row[column].strip()}
        has_area = "plan_area" in given or {"plan_x", "plan_y"} <= given
        if not (has_area or "weight" in given):
            places.append((number - 1, area_column))
    return places
