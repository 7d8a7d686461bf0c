from dataclasses import replace

from cmw_ml.formulas.codes import CODES
from cmw_ml.formulas.published import FORMULAS
from cmw_ml.learning.models.catalogue import MODELS
from cmw_ml.reporting.names import readable


def test_names_are_distinct():
    identifiers = [*MODELS, *FORMULAS, *CODES]
    assert len(set(map(readable, identifiers))) == len(identifiers)


def test_new_formula_is_named_from_its_source(monkeypatch):
    for name, source in {"one_2030": "Uno, Dos & Tres (2030); Eq. 2", "my_rule": "A made-up rule"}.items():
        monkeypatch.setitem(FORMULAS, name, replace(FORMULAS["riahi_2009"], source=source))
    assert (readable("one_2030"), readable("my_rule")) == ("Uno et al. 2030", "My rule")
