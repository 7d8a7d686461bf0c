"""All that one tab holds. The browser keeps it, and sends it with each request."""

from typing import Literal

from pydantic import BaseModel

from cmw_ml.house.measured_drifts import CurveDrifts

Units = Literal["si", "tf"]


class Entry(BaseModel):
    """A field as it was typed, and the units that the page showed then. Switching units therefore loses no digit."""

    text: str = ""
    units: Units = "si"


class Wall(BaseModel):
    fields: dict[str, Entry] = {}
    coupling: Literal["none", "full"] = "none"
    unit_material: Literal["clay", "calcium_silicate", "concrete"] = "clay"


class House(BaseModel):
    """`sheets` is a list of names and rows, since a browser would put a sheet named 1 first in an object."""

    name: str = ""
    sheets: list[tuple[str, list[list[str]]]] = []
    edited: bool = False


class Meaning(BaseModel):
    """What the user chose for a column. Where one is empty, the reader's understanding stands."""

    field: str = ""
    unit: str = ""


class TableFile(BaseModel):
    """An upload, and how to read it. `columns` are by position."""

    upload: str = ""
    sheet: str = ""
    decimal: Literal["", "point", "comma"] = ""
    columns: dict[str, Meaning] = {}


class Tests(TableFile):
    estimate_tau_m0: bool = False
    drop_incomplete: bool = False
    campaign: str = ""
    on_model: bool = False
    inputs: dict[str, bool] = {}


class Curve(TableFile):
    height: Entry = Entry()
    specimen: str = ""
    flip_force: bool = False


class Drifts(BaseModel):
    """A curve's drifts, and the text in % that they put in the fields."""

    measured: CurveDrifts
    texts: dict[str, str]

    @classmethod
    def of(cls, measured: CurveDrifts) -> "Drifts":
        names = ("peak_drift", "ultimate_drift")
        return cls(measured=measured, texts={name: f"{100 * getattr(measured, name):.4f}" for name in names})


class State(BaseModel):
    """`predictor`, `running_study` and `study` are tokens of the store. The last is the study of that predictor."""

    units: Units = "si"
    predictor: str = ""
    running_study: str = ""
    study: str = ""
    drifts: Drifts | None = None
    wall: Wall = Wall()
    house: House = House()
    tests: Tests = Tests()
    curve: Curve = Curve()
