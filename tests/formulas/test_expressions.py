"""Expressions against hand calculations and Python's own arithmetic, and on random text."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cmw_ml import InputError
from cmw_ml.formulas.expressions import parse

COLUMNS = {"a": np.array([2.0]), "b": np.array([9.0]), "M/Vlw [-]": np.array([4.0])}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + a * 3", 7),
        ("-a^2", -4),
        ("a^-1", 0.5),
        ("a**3^2", 512),
        ("b / a / a", 2.25),
        ("b - a - 1", 6),
        ("sqrt(b) × `M/Vlw [-]` − 1e1", 2),
        ("min(a, b, .5) + max(a, b)", 9.5),
        ("log(exp(a)) * abs(-pi)", 2 * math.pi),
    ],
)
def test_by_hand(text, value):
    assert parse(text).evaluate(COLUMNS) == pytest.approx([value])


@pytest.mark.parametrize("text", ["1 / (a - 2)", "sqrt(-a)", "log(a - 2)", "min(1, 1 / (a - 2))", "b^(b^b)"])
def test_a_step_that_is_not_finite_gives_a_missing_value(text):
    assert np.isnan(parse(text).evaluate(COLUMNS)).all()


def test_a_missing_value_stays_missing():
    assert np.isnan(parse("a^0 + 1^a").evaluate({"a": np.array([np.nan])})).all()


@pytest.mark.parametrize(
    ("text", "marked", "words"),
    [
        ("a * (b + 1", 4, "never closed"),
        ("a + b)", 5, "closes nothing"),
        ("2 a", 2, "operator"),
        ("0,85 * a", 1, "decimals with a point"),
        ("a * sin(b)", 4, "not a function"),
        ("a.real", 1, "cannot be used"),
        ("__import__('os')", 0, "not a function"),
        ("a + `b", 4, "backtick"),
        ("a^9^9", 2, "exponent"),
        ("a +", 3, "missing here"),
        ("sqrt(a, b)", 0, "one value"),
    ],
)
def test_a_fault_is_pointed_at(text, marked, words):
    with pytest.raises(InputError, match=words) as caught:
        parse(text)
    *_, line, mark = str(caught.value).splitlines()
    assert mark.index("^") - line.index(text) == marked


@pytest.mark.parametrize("text", ["(" * 200 + "a" + ")" * 200, "-" * 400 + "a", "a+" * 300 + "a", ""])
def test_the_size_is_limited(text):
    with pytest.raises(InputError):
        parse(text)


def test_the_longest_sum_is_worked_out():
    assert parse("+".join("a" * 250)).evaluate(COLUMNS) == [500]


PIECES = [*"ab019.e+-*/^(), `'[]_:=\n²٣", "**", "sqrt", "min", "pi", "1e999", "lambda", "{0}"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=20))
def test_any_text_is_refused_or_gives_a_number(text):
    try:
        expression = parse(text)
    except InputError:
        return
    values = expression.evaluate({name: np.array([2.0]) for name in ["a", *expression.names]})
    assert values.shape == (1,)
    assert not np.isinf(values).any()


def joined(parts):
    (left, left_value), sign, (right, right_value) = parts
    values = {"+": left_value + right_value, "-": left_value - right_value, "*": left_value * right_value}
    return f"({left} {sign} {right})", values[sign]


LEAVES = st.sampled_from([("a", 2), ("b", 9), ("`M/Vlw [-]`", 4), ("3", 3), ("-a", -2), ("a^2", 4), ("sqrt(b)", 3)])
TREES = st.recursive(LEAVES, lambda each: st.tuples(each, st.sampled_from("+-*"), each).map(joined), max_leaves=12)


@given(TREES)
def test_random_trees_equal_integer_arithmetic(tree):
    text, value = tree
    assert parse(text).evaluate(COLUMNS) == [value]
