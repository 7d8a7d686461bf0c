"""tables.tex: the equation and the main tables, for a paper."""

from dataclasses import replace

from cmw_ml.learning.validation.findings import generator_note
from cmw_ml.reporting import study_tables
from cmw_ml.reporting.equation import WrittenEquation, written_equation
from cmw_ml.reporting.equation_statements import limits_of_factors
from cmw_ml.reporting.latex import latex_text
from cmw_ml.reporting.names import with_names
from cmw_ml.reporting.results import Results
from cmw_ml.reporting.study_tables import StudyTable

# LaTeX makes \@nodocument harmless once a document has begun, which tells the two uses of the file apart.
_OPENING = r"""% Compile this file by itself, or \input it in your paper. It needs no package.
\makeatletter
\ifx\@nodocument\relax
  \let\cmwmlend\relax
\else
  \documentclass{article}
  \addtolength{\textwidth}{4cm}\addtolength{\oddsidemargin}{-2cm}
  \def\cmwmlend{\end{document}}
  \begin{document}
\fi
\makeatother"""
_CLOSING = r"\cmwmlend"
_LONG_CELL = 34  # Letters. A column with a longer cell is wrapped.


def latex_tables(results: Results) -> str:
    """Return the content of tables.tex."""
    blocks = [_OPENING]
    equation = written_equation(results)
    if equation:
        blocks += _equation(equation)
    note = (
        f" {with_names(generator_note(results.target, results.provenance), ())}" if results.provenance.simulated else ""
    )
    tables = [study_tables.data_table(results)]
    for table in (study_tables.ranking_table(results), study_tables.scores_table(results)):
        tables.append(replace(table, caption=table.caption + note))
    factors = study_tables.factors_table(results)
    if factors:
        tables.append(replace(factors, caption=f"{factors.caption} {limits_of_factors(results)}"))
    for table in (*tables, *study_tables.group_tables(results)):
        rows = [[latex_text(cell) for cell in row] for row in table.rows]
        blocks.append(_table(table, rows, results))
    return "\n\n".join([*blocks, _CLOSING]) + "\n"


def _equation(equation: WrittenEquation) -> list[str]:
    """Return the equation, its definitions, and the table of its inputs under the equation's own symbols."""
    blocks = [f"\\begin{{equation}}\n  {equation.latex}\n\\end{{equation}}"]
    blocks += [f"\\begin{{equation}}\n  {line}\n\\end{{equation}}" for line in equation.latex_definitions]
    if equation.published_anchor:
        blocks.append(f"\\noindent where {latex_text(equation.published_anchor)}.")
    table = study_tables.inputs_table(equation)
    rows = []
    for each, (_, unit, validity) in zip(equation.inputs, table.rows, strict=True):
        rows.append([f"${equation.latex_symbols[each.name]}$", latex_text(unit), latex_text(validity)])
    return [*blocks, _table(table, rows, equation.results)] if rows else blocks


def _table(table: StudyTable, rows: list[list[str]], results: Results) -> str:
    """Return a floating table, whose `rows` are LaTeX already. Its caption says what walls it rests on."""
    alignment = ""
    for at, column in enumerate(zip(table.heads, *table.rows, strict=True)):
        if at >= table.text_columns:
            alignment += "r"
        else:
            alignment += "p{0.33\\linewidth}" if max(map(len, column)) > _LONG_CELL else "l"
    caption = latex_text(f"{results.provenance.label}. {table.caption} {results.target.caveat}".strip())
    lines = [
        r"\begin{table}[htbp]",
        r"\centering\footnotesize",
        f"\\caption{{{caption}}}\\label{{tab:{table.key}}}\\smallskip",
        f"\\begin{{tabular}}{{{alignment}}}",
        r"\hline",
        " & ".join(map(latex_text, table.heads)) + r" \\",
        r"\hline",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\hline",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines)
