"""One request of a tab: its state, and what the answer will carry besides the views' HTML."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from cmw_ml.app.state import State
from cmw_ml.app.store import MAX_UPLOAD_BYTES, Store
from cmw_ml.errors import InputError
from cmw_ml.house.settings import MARKS
from cmw_ml.language import tr
from cmw_ml.learning.predictor import Predictor
from cmw_ml.reporting.house.words import word


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes


@dataclass
class Visit:
    """`marks` has a remedy for each field or cell at fault, by its id. `messages` say what an action did."""

    store: Store
    state: State
    marks: dict[str, str] = field(default_factory=dict)
    messages: list[str] = field(default_factory=list)
    focus: str = ""

    @property
    def predictor(self) -> Predictor:
        return self.store.predictors[self.state.predictor] if self.state.predictor else self.store.starting_predictor

    def use(self, predictor: Predictor, study: str = "") -> None:
        self.state.predictor, self.state.study = self.store.predictors.put(predictor), study
        self.messages.append(tr("The new predictor is now the one that Wall and House use."))

    def mark(self, target: str, remedy: str) -> None:
        self.marks[target] = f"{self.marks.get(target, '')} {self.store.without_folders(remedy)}".strip()

    def render(self, template: str, **values: Any) -> str:
        html = environment().get_template(template).render(state=self.state, **values)
        return self.store.without_folders(html)

    def refusal(self, error: InputError, targets: dict[str, str] | None = None) -> str:
        """What stands in place of a result. `targets` has the id of the field that each problem is about."""
        problems = list(error.problems) or str(error).splitlines()
        return self.render("refusal.html", problems=problems, targets=targets or {})


@cache
def environment() -> Environment:
    """The house report's macros serve the page too."""
    loader = ChoiceLoader([PackageLoader("cmw_ml.app"), PackageLoader("cmw_ml.reporting.house")])
    jinja = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    jinja.filters |= {"word": word}
    jinja.tests |= {"contains_option": lambda text: " --" in text}
    jinja.globals |= {"tr": tr, "MARKS": MARKS, "upload_limit": MAX_UPLOAD_BYTES}
    return jinja
