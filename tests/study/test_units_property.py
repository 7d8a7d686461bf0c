"""The printed equation, worked out with the numbers as typed, equals the predictor for inputs in any unit."""

import re

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from cmw_ml import read_walls
from cmw_ml.reporting.equation import equation_text
from cmw_ml.study.results import read_results
from cmw_ml.study.run import ANALYSES
from cmw_ml.study.settings import Settings
from cmw_ml.study.steps.ingest import ingest
from cmw_ml.study.workspace import Workspace
from cmw_ml.tables.units import UNITS

from support.equations import worked_out

OWN_UNITS = [unit.symbol for unit in UNITS if unit.symbol and unit.kind not in ("acceleration", "time")] + ["days"]
STRESSES = {"MPa": 1, "kgf/cm²": 0.0980665, "psi": 0.006894757, "kPa": 0.001}  # In MPa, by their definitions.
STYLES = ["square brackets", "round brackets", "units row", "in each cell", "cell format"]


def write(table, own_unit, style, file):
    """The unit of the column Steel is stated in one of the ways that people use."""
    table = table.copy()
    if style.endswith("brackets"):
        table = table.rename(columns={"Steel": f"Steel [{own_unit}]" if "square" in style else f"Steel ({own_unit})"})
    elif style == "in each cell":
        table["Steel"] = [f"{value!r} {own_unit}" for value in table["Steel"]]
    elif style == "units row":
        table = pd.concat([pd.DataFrame([{"Steel": f"[{own_unit}]"}], columns=table.columns), table])
    table.to_excel(file, index=False)
    if style == "cell format":
        book = load_workbook(file)
        for (cell,) in book.active.iter_rows(min_row=2, min_col=3, max_col=3):
            cell.value = cell.value / 100 if own_unit == "%" else cell.value
            cell.number_format = "0.00%" if own_unit == "%" else f'0.00 "{own_unit}"'
        book.save(file)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.slow
def test_equation_as_printed_equals_the_predictor(seed, tmp_path):
    random = np.random.default_rng(seed)
    style = STYLES[seed % len(STYLES)]
    own_unit = "%" if seed < len(STYLES) else str(random.choice(OWN_UNITS[: None if seed % 5 < 3 else -1]))
    stress_unit = str(random.choice(list(STRESSES)))
    steel = random.uniform(1, 5, 24).round(2)
    stress = random.uniform(0.1, 0.9, 24)
    typed = pd.DataFrame(
        {
            "campaign": np.arange(24) // 6,
            f"sigma_0 [{stress_unit}]": stress / STRESSES[stress_unit],
            "Steel": steel * 10.0 ** random.integers(-9, 9) if seed >= len(STYLES) else steel,
            "tau [MPa]": (0.2 + 0.4 * stress + 0.1 * steel) * random.lognormal(0, 0.03, 24),
        }
    )
    write(typed, own_unit, style, tmp_path / "walls.xlsx")
    equation = {"form": str(random.choice(["power", "linear"])), "terms": ["sigma_0", "Steel"]}
    changes = {"data.path": tmp_path / "walls.xlsx", "data.inputs": ["sigma_0", "Steel"], "evaluate.runs": 1}
    changes |= {"models.names": ["equation"], "models.options": {"equation": equation}, "compare.bootstrap": 100}
    settings = Settings().changed(changes | {"jobs": 1})
    workspace = Workspace(tmp_path)
    for step in (ingest, *ANALYSES[:-1]):
        step(settings, workspace)

    results = read_results(workspace)
    text = equation_text(results)
    assert re.search(rf"\n  Steel +{re.escape(own_unit)} ", text)
    stated = re.search(r"σ0 +MPa \(your \S+ × (\S+)\)", text)
    to_mpa = float(stated[1]) if stated else 1
    by_hand = [worked_out(text, {"σ0": row[1] * to_mpa, "Steel": row[2]}) for row in typed.to_numpy().tolist()]
    read = read_walls(tmp_path / "walls.xlsx", require=(), extra_inputs=["Steel"])
    for walls in (tmp_path / "walls.xlsx", workspace.walls_file, read):
        assert results.predictor.predict(walls) == pytest.approx(by_hand, rel=1e-5)
    assert by_hand == pytest.approx(typed["tau [MPa]"].tolist(), rel=0.25)
