"""Stresses that state no unit, held against the units of the house's other sheets."""

from cmw_ml.house.inputs.choices import Choices
from cmw_ml.house.inputs.findings import Sheet
from cmw_ml.language import tr
from cmw_ml.phrases import quoted
from cmw_ml.walls.limits import LEAST_STRESSES, NOT_SI, unit_in_doubt


def check_stress_units(walls: Sheet, storeys: Sheet | None, choices: Choices) -> None:
    """A strength in kgf/cm² that is taken as MPa makes the house ten times as strong."""
    own, shared = (
        {name: column for name, column in columns.items() if name in LEAST_STRESSES}
        for columns in (walls.columns, choices.shared_columns)
    )
    other = next((column for column in (*own.values(), *shared.values()) if column.unit in NOT_SI), None)
    if other is None:
        columns = [column for sheet in (walls, storeys) if sheet for column in sheet.columns.values()]
        technical = any(column.unit in NOT_SI for column in columns)
        choices.sheet.log.warnings += [
            tr("{name} states no unit, and is taken as MPa. Give its unit.", name=quoted(column.header))
            for name, column in shared.items()
            if unit_in_doubt(name, column, technical)
        ]
        return
    text = tr(
        "It states no unit, while {other} is in {unit}. Give its unit.", other=quoted(other.header), unit=other.unit
    )
    for name in [name for name, column in own.items() if unit_in_doubt(name, column, technical=True)]:
        walls.refuse_column(name, text)
    for name in [name for name, column in shared.items() if unit_in_doubt(name, column, technical=True)]:
        choices.refuse(choices.entries[name], text)
