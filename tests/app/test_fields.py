import re

import numpy as np
import pytest

from cmw_ml.app.fields import NumberField
from cmw_ml.app.state import TypedText
from cmw_ml.errors import InputError
from cmw_ml.quantities import QUANTITIES

SHOWN = {"MPa": ("MPa", "kgf/cm²"), "kN": ("kN", "tf"), "mm": ("m", "cm")}


def field(name):
    quantity = QUANTITIES[name]
    return NumberField(name, name, quantity.unit, SHOWN[quantity.unit], quantity.possible, required=True)


@pytest.mark.parametrize("units", ["si", "tf"])
@pytest.mark.parametrize("name", [name for name, quantity in QUANTITIES.items() if quantity.unit in SHOWN])
def test_the_limits_as_shown_can_be_typed_and_the_library_takes_them(name, units):
    number, quantity = field(name), QUANTITIES[name]
    for text in re.findall(r"\d[\d.]*", number.span(quantity.possible, units)):
        value = number.value(TypedText(text=f"{float(text):.6f}", units=units), units)
        assert not quantity.impossible(np.array(value))


@pytest.mark.parametrize("text", ["5.00001", "0.0199999", "", "nan", "inf", "1e999", "2 MPa", "1,2,3", "-1"])
def test_what_the_library_would_not_take_is_refused(text):
    with pytest.raises(InputError):
        field("tau_m0").value(TypedText(text=text), "si")


def test_a_comma_before_three_digits_passes_only_if_one_reading_is_possible():
    assert field("height").value(TypedText(text="2,450"), "si") == pytest.approx(2450)
    with pytest.raises(InputError, match=r"1\.25 or as 1250"):
        field("axial_load").value(TypedText(text="1,250"), "si")
