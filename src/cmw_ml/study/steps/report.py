"""Draw the figures, write the report, and print the finding."""

from cmw_ml.files import write_bytes
from cmw_ml.learning.models import EQUATION
from cmw_ml.reporting.equation_statements import equation_text
from cmw_ml.reporting.equation_workbook import equation_workbook
from cmw_ml.reporting.findings import closing, summary
from cmw_ml.reporting.latex_tables import latex_tables
from cmw_ml.reporting.report import render_report
from cmw_ml.reporting.study_figures import render_figures
from cmw_ml.study.results import read_results, write_manifest
from cmw_ml.study.settings import Settings, to_yaml
from cmw_ml.study.workspace import Workspace


def report(settings: Settings, workspace: Workspace) -> None:
    """Write the report, and print the finding."""
    announce(write_report(settings, workspace), workspace)


def announce(finding: str, workspace: Workspace, replaced: bool = False) -> None:
    """Print the finding, and where the results are."""
    earlier = ", in place of the earlier study there" if replaced else ""
    print(f"{finding}\n\nReport: {workspace.reports / 'report.html'}")
    if EQUATION in next(iter(workspace.json("metrics").values())):
        print(f"Equation: {workspace.reports / 'equation.txt'} and equation.xlsx")
    print(f"Predictor: {workspace.predictor_file}{earlier}", flush=True)


def write_report(settings: Settings, workspace: Workspace) -> str:
    """Write the figures, the page, the summary and the equation, and return the finding."""
    results = read_results(workspace)
    used = settings.model_dump(exclude={"jobs", "track"})
    params = to_yaml(used)
    figures = render_figures(results, settings.jobs)
    files = {
        "equation.txt": equation_text(results).encode("utf-8"),
        "equation.xlsx": equation_workbook(results),
        "tables.tex": latex_tables(results).encode("utf-8"),
        "params.yaml": params.encode("utf-8"),
        "summary.txt": f"{summary(results)}\n".encode(),
        "report.html": render_report(results, figures, params).encode("utf-8"),
    }
    for name, content in figures.items():
        write_bytes(workspace.figures / name, content)
    for name, content in files.items():
        write_bytes(workspace.reports / name, content)
    write_manifest(workspace)
    return closing(results)
