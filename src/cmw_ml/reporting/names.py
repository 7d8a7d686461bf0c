"""What people call the models, formulas and codes. Files, settings and MLflow keep the identifiers."""

import re
from collections.abc import Container, Iterable

from cmw_ml.formulas.codes import CODES
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.language import mark, tr
from cmw_ml.phrases import quoted

# A model that is not here is named by its identifier's words, in English.
_MODELS = {
    "regression": mark("Linear regression"),
    "regression_4": mark("Four-input regression"),
    "svm": mark("Support vector machine"),
    "knn": mark("Nearest-neighbour model"),
    "tree": mark("Regression tree"),
    "mlp": mark("Neural network"),
    "extra_trees": mark("Extra-trees model"),
    "mean": mark("Mean"),
    "gaussian_process": mark("Gaussian process"),
    "calibrated_formula": mark("Calibrated formula"),
    "anchored": mark("Anchored model"),
    "boosting": mark("Boosting model"),
    "anchored_trees": mark("Anchored-trees model"),
    "equation": mark("Equation"),
}
_WORDS = {"Mexico": mark("Mexico"), "Peru": mark("Peru"), "rederived": mark("rederived")}
_PROPER_NOUNS = ("Gaussian", "Bayesian")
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
