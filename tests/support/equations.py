"""Working out a printed equation as its reader would, with no help from the product."""

import re


def worked_out(text, values):
    """The value of the formula in equation.txt, with a number put in for each symbol."""
    formula = re.search(r"^  \S.*? = (.*?)(?: +\[[^\]]*\])?$", text, re.MULTILINE)[1]
    symbols = "|".join(map(re.escape, sorted(values, key=len, reverse=True)))
    formula = re.sub(symbols, lambda found: f"({values[found[0]]!r})", formula)
    return eval(formula.replace("·", "*").replace("^", "**"))
