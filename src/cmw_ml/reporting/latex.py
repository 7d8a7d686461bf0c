"""Someone's text as LaTeX that needs no package. Nothing in it can act as a command."""

import re
import unicodedata
from collections.abc import Iterator, Mapping

import numpy as np

from cmw_ml.formulas.expressions import Name, Node, Number

_ESCAPED = {sign: f"\\{sign}" for sign in "_%&#${}"}
_ESCAPED |= {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", '"': "''", "`": r"\`{}", "[": "{[}", "]": "{]}"}
_ESCAPED |= {"–": "--", "—": "---", "…": r"\ldots{}", "“": "``", "”": "''", "‘": "`", "’": "'", "*": "{*}"}
_ESCAPED |= {"‰": r"\%o", "º": r"\textsuperscript{o}", "ª": r"\textsuperscript{a}"}
_ESCAPED |= {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "æ": r"\ae{}"}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": "."}
_ACCENTS |= {"\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c"}

#: The signs that only mathematics has.
_MATH = {"·": r"\cdot", "×": r"\times", "−": "-", "±": r"\pm", "≤": r"\leq", "≥": r"\geq", "√": r"\surd"}
_MATH |= {"<": "<", ">": ">", "|": "|", "°": r"{}^{\circ}", "′": "{}'", "µ": r"\mu", "ϕ": r"\phi", "∆": r"\Delta"}
_MATH |= {
    letter: "\\" + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_MATH |= {letter: "\\" + _MATH[letter.lower()][1:].capitalize() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉"
_OPENING_QUOTE = re.compile(r'(?:^|(?<=[\s(]))"')
_PIECE = re.compile(f"[{_RAISED}]+|[{_LOWERED}]+|.", re.DOTALL)

_RANKS = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_FUNCTIONS = {"sqrt": r"\sqrt{#}", "abs": r"\left|#\right|", "log": r"\ln\left(#\right)"}
_FUNCTIONS |= {name: f"\\{name}\\left(#\\right)" for name in ("exp", "min", "max")}


def has_exponent(text: str) -> bool:
    """Return whether a name has a superscript, as L² does."""
    return any(letter in _RAISED for letter in text)


def latex_text(text: str) -> str:
    r"""Return text for a table or a caption. A letter that LaTeX cannot set is shown by its Unicode number.

    >>> print(latex_text("L² & 5 % ρ_á"))
    L${}^{2}$ \& 5 \% $\rho$\_\'{a}
    """
    written = []
    for piece in _pieces(_OPENING_QUOTE.sub("“", text)):
        math = _as_math(piece)
        written.append(f"${math}$" if math else _as_text(piece) or f"(U+{ord(piece):04X})")
    return "".join(written)


def latex_symbol(name: str) -> str | None:
    r"""Return a column's name for an equation, or None if it has a letter that LaTeX cannot set.

    >>> print(latex_symbol("ρ_h.L²"))
    \mathrm{\rho \_h.L{}^{2} }
    """
    written = []
    for piece in _pieces(name):
        math = _as_math(piece)
        text = _as_text(piece)
        if math:
            written.append(f"{math} ")
        elif text is None:
            return None
        elif piece.isascii() and (piece.isalnum() or piece in "/.,()[]+*_%&#${}"):
            written.append(text)
        else:
            written.append(f"\\mbox{{{text}}}")
    return f"\\mathrm{{{''.join(written)}}}"


def latex_expression(node: Node, symbols: Mapping[str, str], least_rank: int = 0) -> str:
    r"""Return an expression's tree as mathematics, in brackets if it binds less tightly than `least_rank`.

    >>> from cmw_ml.formulas.expressions import parse
    >>> print(latex_expression(parse("2 * (a - b / 3)^2").tree, {"a": "A", "b": "B"}))
    2 \cdot \left(A - \frac{B}{3}\right)^{2}
    """
    if isinstance(node, Number):
        return r"\pi" if node.value == np.pi else np.format_float_positional(node.value, trim="-")
    if isinstance(node, Name):
        return symbols[node.name]
    if node.name not in _RANKS:
        inside = ", ".join(latex_expression(argument, symbols) for argument in node.arguments)
        return _FUNCTIONS[node.name].replace("#", inside)
    left, right = node.arguments
    rank = _RANKS[node.name]
    if node.name == "/":
        text = f"\\frac{{{latex_expression(left, symbols)}}}{{{latex_expression(right, symbols)}}}"
    elif node.name == "^":
        text = f"{latex_expression(left, symbols, rank + 1)}^{{{latex_expression(right, symbols)}}}"
    elif node.name == "*":
        text = f"{latex_expression(left, symbols, rank)} \\cdot {latex_expression(right, symbols, rank)}"
    else:
        first = "" if left == Number(0.0) else latex_expression(left, symbols, rank)
        text = f"{first} {node.name} {latex_expression(right, symbols, rank + 1)}".lstrip()
    return text if rank >= least_rank else f"\\left({text}\\right)"


def _pieces(text: str) -> Iterator[str]:
    """Yield each letter, and each run of superscripts or of subscripts."""
    yield from _PIECE.findall(unicodedata.normalize("NFC", text))


def _as_math(piece: str) -> str | None:
    plain = unicodedata.normalize("NFKC", piece).replace("−", "-")
    if piece[0] in _RAISED:
        return f"{{}}^{{{plain}}}"
    if piece[0] in _LOWERED:
        return f"{{}}_{{{plain}}}"
    return _MATH.get(piece)


def _as_text(piece: str) -> str | None:
    if piece in _ESCAPED:
        return _ESCAPED[piece]
    if piece.isspace() or not piece.isprintable():
        return " "
    if piece.isascii():
        return piece
    letter, *accents = list(unicodedata.normalize("NFD", piece))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return None
