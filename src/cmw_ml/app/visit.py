"""One request of a tab: its state, and what the answer will carry besides the views' HTML."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from cmw_ml.app.state import Origin, State
from cmw_ml.app.store import MAX_UPLOAD_BYTES, Store
from cmw_ml.errors import InputError
from cmw_ml.house.settings import MARKS
from cmw_ml.learning.predictors.predictor import Predictor
from cmw_ml.messages.language import LANGUAGES, current_language, current_locale, language, tr
from cmw_ml.reporting.house.words import headline, ratio_text, said, word
from cmw_ml.reporting.names import as_shown, for_readers

Result = TypeVar("Result")


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes


@dataclass
class Visit:
    """`marks` has a remedy for each field or cell at fault, by its id, and `doubts` a word for each unusual one.

    `messages` say what an action did. A `quick` visit leaves out what takes long, and is then `unfinished`. `plan` is
    what the browser draws of a house.
    """

    store: Store
    state: State
    marks: dict[str, str] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)
    messages: list[str] = field(default_factory=list)
    focus: str = ""
    quick: bool = False
    unfinished: bool = False
    plan: dict[str, Any] | None = None

    @property
    def predictor(self) -> Predictor:
        return self.store.predictors[self.state.predictor] if self.state.predictor else self.store.starting_predictor

    def use(self, predictor: Predictor, origin: Origin, study: str = "") -> None:
        self.state.predictor, self.state.study = self.store.predictors.put(predictor), study
        self.state.origin = origin
        self.messages.append(tr("The new predictor is now the one that Wall and House use."))

    def point_out(self, target: str, remedy: str) -> None:
        self.marks[target] = f"{self.marks.get(target, '')} {self.store.shown(remedy)}".strip()

    def render(self, template: str, **values: Any) -> str:
        html = environment().get_template(template).render(state=self.state, **values)
        return self.store.without_folders(html)

    def refusal(self, error: InputError, targets: dict[str, str] | None = None) -> str:
        """What stands in place of a result. `targets` has the id of the field that each problem is about."""
        problems = list(error.problems) or for_readers(error).splitlines()
        return self.render("refusal.html", problems=problems, targets=targets or {})


def in_each_language(work: Callable[[], Result]) -> dict[str, Result]:
    """For what is kept in words, since the language may be switched later."""
    results = {}
    for code in LANGUAGES:
        with language(current_locale() if code == current_language() else code):
            results[code] = work()
    return results


@cache
def environment() -> Environment:
    """The house report's macros serve the page too."""
    loader = ChoiceLoader([PackageLoader("cmw_ml.app"), PackageLoader("cmw_ml.reporting.house")])
    jinja = Environment(
        loader=loader,
        autoescape=True,
        finalize=as_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.filters |= {"word": word, "ratio": ratio_text, "said": said}
    jinja.globals |= {"tr": tr, "MARKS": MARKS, "headline": headline, "upload_limit": MAX_UPLOAD_BYTES}
    return jinja
