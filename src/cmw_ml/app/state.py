"""All that one tab holds. The browser keeps it, and sends it with each request."""

from typing import Any, Literal

from pydantic import BaseModel, model_validator

from cmw_ml.house.wall.drifts import CurveDrifts
from cmw_ml.messages.language import current_language

Units = Literal["si", "tf"]


class TypedText(BaseModel):
    """A field as it was typed, and the units that the page showed then. Switching units therefore loses no digit."""

    text: str = ""
    units: Units = "si"


class Wall(BaseModel):
    """The form of Wall. `set_aside` has the walls that the example replaced, the latest last."""

    fields: dict[str, TypedText] = {}
    words: dict[str, str] = {}  # The kind chosen for each of the predictor's inputs that holds words.
    coupling: Literal["none", "full"] = "none"
    unit_material: Literal["clay", "calcium_silicate", "concrete"] = "clay"
    set_aside: list["Wall"] = []


class Workbook(BaseModel):
    """`sheets` is a list of names and rows, since a browser would put a sheet named 1 first in an object.

    `places` has, by a sheet's position, a row that is on show.
    """

    sheets: list[tuple[str, list[list[str]]]] = []
    edited: bool = False
    places: dict[str, int] = {}

    def rewrite(self, sheets: dict[str, list[list[str]]]) -> None:
        self.sheets, self.edited = list(sheets.items()), True


class Before(BaseModel):
    """A house's sheets as they were before the option of this `kind`, with its `extras`, was applied.

    `after` has the sheets just after it. A house that an older release kept has none. `earlier` is the same record of
    the option that was applied before this one.
    """

    kind: str
    extras: tuple[str, ...] = ()
    sheets: list[tuple[str, list[list[str]]]]
    after: list[tuple[str, list[list[str]]]] = []
    earlier: "Before | None" = None


class House(Workbook):
    """`name` is that of its file. `storey` is the one on the plan. With `advised`, its options are shown.

    The browser keeps the house under its `token`.
    """

    name: str = ""
    token: str = ""
    is_example: bool = False
    storey: int = 1
    advised: bool = False
    before: Before | None = None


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


class Tests(TableFile, Workbook):
    """The tests are in an upload, or typed in a sheet.

    `options` has the text of each of a study's options that was changed, by its key in params.yaml. `inputs` and
    `models` have the boxes that were ticked or cleared.
    """

    estimate_tau_m0: bool = False
    campaign: str = ""
    on_model: bool = False
    is_example: bool = False
    options: dict[str, str] = {}
    inputs: dict[str, bool] = {}
    models: dict[str, bool] = {}

    @model_validator(mode="before")
    @classmethod
    def _from_the_release(cls, held: Any) -> Any:
        """Take the released box for incomplete rows as the option that has replaced it."""
        if isinstance(held, dict) and held.get("drop_incomplete"):
            return {"options": {"data.gaps": "drop"}} | held
        return held

    @property
    def has_typed_cells(self) -> bool:
        """Whether anything is typed under the header."""
        return any(any(row) for _, rows in self.sheets for row in rows[1:])

    @property
    def holds_work(self) -> bool:
        """Whether the user has typed tests, opened a file or changed the options of an example."""
        if self.is_example:
            return bool(self.options or self.inputs or self.columns)
        return bool(self.upload) or self.has_typed_cells

    def differs_from(self, other: "Tests") -> bool:
        return self.model_dump(exclude={"places", "edited"}) != other.model_dump(exclude={"places", "edited"})


class Curve(TableFile):
    height: TypedText = TypedText()
    damage_drift: TypedText = TypedText()
    specimen: str = ""
    flip_force: bool = False


class Drifts(BaseModel):
    """A curve's drifts in each language, and the text in % that they put in the fields."""

    worded: dict[str, CurveDrifts]

    @property
    def measured(self) -> CurveDrifts:
        return self.worded[current_language()]

    @property
    def texts(self) -> dict[str, str]:
        return {name: f"{100 * getattr(self.measured, name):.4f}" for name in ("peak_drift", "ultimate_drift")}


class Origin(BaseModel):
    """The file and the choices from which a predictor was made, and the cautions of that in each language."""

    file: str = ""
    tests: Tests = Tests()
    cautions: dict[str, list[str]] = {}


class OtherStudy(BaseModel):
    """A finished study whose predictor is not in use. With `awaits_answer`, the bar asks whether to use it."""

    token: str
    origin: Origin
    awaits_answer: bool = False


class State(BaseModel):
    """`predictor`, `running_study` and `study` are tokens of the store. The last is the study of that predictor."""

    units: Units = "si"
    predictor: str = ""
    running_study: str = ""
    study: str = ""
    origin: Origin = Origin()
    running_origin: Origin = Origin()
    other_study: OtherStudy | None = None
    drifts: Drifts | None = None
    wall: Wall = Wall()
    house: House = House()
    tests: Tests = Tests()
    tests_set_aside: list[Tests] = []  # What other tests have replaced, the latest first.
    curve: Curve = Curve()
