"""What people call the models, formulas and codes, and a message with such names in place of identifiers."""

import re
from collections.abc import Callable, Container, Iterable, Mapping

from cmw_ml.formulas.codes import CODES
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.validation.findings import GENERATOR_NOTE, STORED_TEXT, Finding
from cmw_ml.messages.labels import LABELS, choice_label, label
from cmw_ml.messages.language import current_language, tr, tr_later
from cmw_ml.messages.message import Message, for_a_page, for_a_terminal
from cmw_ml.messages.phrases import quoted

# A model that is not here is named by its identifier's words, in English.
_MODELS = {
    "regression": tr_later("Linear regression"),
    "regression_4": tr_later("Four-input regression"),
    "svm": tr_later("Support vector machine"),
    "knn": tr_later("Nearest-neighbour model"),
    "tree": tr_later("Regression tree"),
    "mlp": tr_later("Neural network"),
    "extra_trees": tr_later("Extra-trees model"),
    "mean": tr_later("Mean"),
    "gaussian_process": tr_later("Gaussian process"),
    "calibrated_formula": tr_later("Calibrated formula"),
    "anchored": tr_later("Anchored model"),
    "boosting": tr_later("Boosting model"),
    "anchored_trees": tr_later("Anchored-trees model"),
    "equation": tr_later("Equation"),
}
_WORDS = {"Mexico": tr_later("Mexico"), "Peru": tr_later("Peru"), "rederived": tr_later("rederived")}
_PROPER_NOUNS = ("Gaussian", "Bayesian", "Peru")
#: The placeholders of messages whose values are our own identifiers. Any other value may be someone's text.
_IDENTIFIERS = re.compile(
    r"names?|missing|needed|lacking|recipe|likeliest|guess|meant|known|code|model|field|rivals?|choices?|owners|spectrum"
    r"|role"
)
_OUR_WORDS = re.compile(r"part\d*|range_in_words|sentence|note|reason|weakness")
_TOKEN = re.compile(r'--[\w-]+(?: [a-z_]+\b(?=[.,;)]|$))?|cmw-ml [\w .-]+|"[^"]*"|\{[^{}]*\}|\w+(?:[./-]\w+)*')
_LABEL = "\0"  # It stands before a label until it is known whether a sentence starts there.
_PROTOCOLS = {"(random)": "(random folds)", "(by_campaign)": "(unseen campaigns)"}


def readable(identifier: str, own: Container[str] = ()) -> str:
    """A formula or code is named from its source, so a new one needs no entry here. The user's `own` stay as they are.

    >>> [readable(name) for name in ("riahi_2009", "lafuente_1998_rederived", "peru_e070", "gradient_boosting")]
    ['Riahi et al. 2009', 'Lafuente et al. 1998, rederived', 'Peru E.070', 'Gradient boosting']
    """
    if identifier in own:
        return identifier
    published = [*FORMULAS, *CODES]
    if identifier in published:
        name = _cited(identifier)
        if name and name not in map(_cited, published[: published.index(identifier)]):
            return name
    words = identifier.replace("_", " ")
    return tr(_MODELS[identifier]) if identifier in _MODELS else words[:1].upper() + words[1:]


def _cited(identifier: str) -> str | None:
    original, _, variant = identifier.rpartition("_")
    if original in FORMULAS or original in CODES:
        return f"{readable(original)}, {tr(_WORDS.get(variant, variant))}"
    if identifier in CODES:
        country, *titles = re.split(r", | \(", CODES[identifier].source)
        edition = variant if re.fullmatch(r"\d{4}", variant) else next(iter(titles), "").rstrip(")")
        return f"{tr(_WORDS.get(country, country))} {edition}".strip()
    if not (match := re.match(r"([^;()]+) \((\d{4}[a-z]?)\)", FORMULAS[identifier].source)):
        return None
    first, comma, _ = match[1].partition(", ")
    return f"{first}{' et al.' if comma and ' & ' in match[1] else ''} {match[2]}"


def in_sentence(identifier: str, own: Container[str] = ()) -> str:
    """
    >>> in_sentence("mlp"), in_sentence("gaussian_process"), in_sentence("moroni_1996")
    ('the neural network', 'the Gaussian process', 'Moroni et al. 1996')
    """
    if identifier in own:
        return quoted(identifier)
    name = readable(identifier)
    if identifier in FORMULAS or identifier in CODES:
        return re.sub(r", (\w+)$", r" (\1)", name)
    return f"the {name if name.startswith(_PROPER_NOUNS) else name[0].lower() + name[1:]}"


def with_names(text: str, models: Iterable[str], subject: str = "") -> str:
    """A stored note, with names in place of identifiers. What stands in quotes is someone's text, and stays.

    An identifier that is also a word, such as "mean", counts only where it opens a sentence or is the `subject`.

    >>> with_names('tree is no better than the mean or svm for 1 wall ("svm").', ["mean", "tree", "svm"])
    'The regression tree is no better than the mean or the support vector machine for 1 wall ("svm").'
    """
    known = {*models, *FORMULAS, *CODES}

    def name(match: re.Match[str]) -> str:
        word, before = match[0], text[: match.start()]
        if word not in known or before.endswith(("the ", "The ", "--pin ", "--models ")):
            return _PROTOCOLS.get(word, word)
        if not before or before.endswith(". "):
            phrase = in_sentence(word)
            return phrase[0].upper() + phrase[1:]
        is_word = word.isalpha() and word in readable(word).lower().split()
        return word if is_word and word != subject else in_sentence(word)

    return re.sub(r'"[^"]*"|\((?:random|by_campaign)\)|\w+(?:[./-]\w+)*', name, text)


def for_readers(message: object, **instead: str) -> str:
    """A message as a page or a report shows it: with labels and names, and nothing that is meant for a terminal.

    `instead` replaces the values of these names. What stands in quotes is someone's text, and stays.

    >>> for_readers(tr("{name} is outside {span} for {walls}: {values:g}. Check the unit[[; or give --flag]].",
    ...     name="f_c", span="3 to 95 MPa", walls="f_y", values=210))
    'Concrete strength is outside 3 to 95 MPa for f_y: 210. Check the unit.'
    """
    return _with_capitals(_reworded(Message(message), instead, for_a_page))


def for_typists(message: object) -> str:
    """A message as a terminal shows it. In English it has the identifiers; in another language, their labels."""
    if current_language() == "en":
        return str(message)
    return _with_capitals(_reworded(Message(message), {}, for_a_terminal))


def _with_capitals(text: str) -> str:
    return re.sub(rf"(^|[.?] ){_LABEL}(.)", lambda found: found[1] + found[2].upper(), text).replace(_LABEL, "")


def _reworded(message: Message, instead: Mapping[str, str], for_medium: Callable[[str], str]) -> str:
    def value_of(name: str, value: object) -> object:
        if isinstance(value, Message):
            return instead.get(name) or _reworded(value, instead, for_medium)
        if (
            isinstance(value, str)
            and name not in instead
            and (_IDENTIFIERS.fullmatch(name) or _OUR_WORDS.fullmatch(name))
        ):
            return _labelled(value, all_words=bool(_IDENTIFIERS.fullmatch(name)))
        return instead.get(name, value)

    # In English, a word such as "length" is its own label.
    wording = _labelled(for_medium(message.wording), all_words=False, foreign=current_language() != "en")
    values = {name: value_of(name, value) for name, value in message.values.items()}
    return wording.format(**values) if values else wording


def _labelled(text: str, all_words: bool, foreign: bool = False) -> str:
    def name(found: re.Match[str]) -> str:
        word = found[0]
        if not (all_words or "_" in word or (foreign and len(word) > 3)):
            return word
        if word in FORMULAS or word in CODES:
            return readable(word)
        if word not in LABELS and word not in _MODELS:
            return str(choice_label(word))
        words = str(label(word) if word in LABELS else readable(word))
        return _LABEL + (words if words.startswith(_PROPER_NOUNS) else words[0].lower() + words[1:])

    return _TOKEN.sub(name, text)


def as_shown(value: object) -> object:
    """Jinja's `finalize`, so that no template can show a message in its terminal's wording."""
    return for_readers(value) if isinstance(value, Message) else value


def worded(finding: Finding, models: Iterable[str], subject: str | None = None) -> str:
    """Return a finding as a report words it, with names in place of identifiers. `subject` replaces the model's."""
    if finding.kind == STORED_TEXT:
        return with_names(finding.text, models, finding.model)
    name = in_sentence(finding.model)
    sentence = str(finding.sentence(subject or name[0].upper() + name[1:], in_sentence))
    return f"{sentence} {with_names(GENERATOR_NOTE, ())}" if finding.simulated else sentence
