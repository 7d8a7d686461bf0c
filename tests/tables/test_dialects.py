"""A table written in any supported units and dialect reads back the same."""

import csv
import io

import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from cmw_ml import read_walls

from support.samples import LAB_RATIOS, LAB_WALL, WALL

# Exact by definition, and typed here so that they do not come from the code under test.
KGF, LBF, INCH = 9.80665, 4.4482216152605, 25.4
STRESS = {"MPa": 1, "N/mm²": 1, "kPa": 1e-3, "kgf/cm²": KGF / 100, "kg/cm2": KGF / 100, "psi": LBF / INCH**2}
STRESS["ksi"] = 1000 * STRESS["psi"]
LENGTH = {"mm": 1, "cm": 10, "m": 1000, "in": INCH}
FORCE = {"kN": 1, "N": 1e-3, "kgf": KGF / 1000, "tf": KGF, "tonf": KGF, "kip": LBF}
COLUMNS = {
    "tau_m0": (STRESS, ["tau_m0", "v'm", "VM", "Resistencia diagonal"]),
    "sigma_0": (STRESS, ["Sigma 0", "Esfuerzo axial", "Tensão vertical"]),
    "h_over_l": ({"-": 1}, ["H/L", "Relación de aspecto"]),
    "am_over_at": ({"-": 1, "%": 0.01}, ["Am/At", "am_over_at"]),
    "r": ({"-": 1, "%": 0.01}, ["r", "rho", "Cuantía", "Taxa de armadura"]),
    "f_y": (STRESS, ["fy", "F_Y", "Yield strength"]),
    "f_c": (STRESS, ["f'c", "fc", "Resistencia del concreto"]),
    "height": (LENGTH, ["H", "Altura"]),
    "length": (LENGTH, ["L", "Longitud", "Comprimento"]),
    "thickness": (LENGTH, ["t", "Espesor", "Espessura"]),
    "column_width": (LENGTH, ["Column width", "Ancho de castillo"]),
    "column_steel_area": ({"mm²": 1, "cm²": 100, "cm2": 100}, ["As", "Área de acero"]),
    "axial_load": (FORCE, ["P", "Carga axial"]),
    "peak_load": (FORCE, ["Vmax", "Carga máxima"]),
}


def write_rows(rows, path, delimiter=",", encoding="utf-8"):
    if path.suffix == ".csv":
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(rows)
        path.write_bytes(text.getvalue().encode(encoding))
    elif path.suffix == ".xls":
        sheet = (book := xlwt.Workbook()).add_sheet("Muros")
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
        book.save(path)
    else:
        pd.DataFrame(map(dict, map(enumerate, rows))).to_excel(path, header=False, index=False)


@settings(max_examples=200)
@given(data=st.data())
def test_any_units_and_dialect_read_back_the_same(tmp_path_factory, data):
    def pick(options):
        return data.draw(st.sampled_from(list(options)))

    wall, suffix = pick([WALL, LAB_WALL]), pick([".csv", ".csv", ".csv", ".xlsx", ".xls", ".ods"])
    names = data.draw(st.permutations(list(wall)))
    units = [pick(COLUMNS[name][0]) for name in names]
    titles, style = [pick(COLUMNS[name][1]) for name in names], pick(["{} [{}]", "{} ({})", "units row"])
    scales = data.draw(st.lists(st.floats(0.9, 1.1), min_size=1, max_size=4))
    marks, grouping = str.maketrans(pick([{}, {".": ",", ",": "."}])), pick(["", ","])

    def cell(value):
        return f"{value:{grouping}.10f}".translate(marks) if suffix == ".csv" else value

    rows = pick([[], [["Ensayos de muros, año 2020"], []]]).copy()
    if style == "units row":
        rows += [["Muro", *titles], ["", *units]]
    else:
        rows.append(["Muro", *map(style.format, titles, units)])
    for number, scale in enumerate(scales):
        values = [wall[name] * scale / COLUMNS[name][0][unit] for name, unit in zip(names, units, strict=True)]
        rows += [[f"Muro ñ{number}", *map(cell, values)], *pick([[], [[]]])]
    rows += pick([[], [[], ["Nota: valores medios de tres probetas"]]])
    path = tmp_path_factory.getbasetemp() / f"dialect{suffix}"
    write_rows(rows, path, pick(",;\t"), pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))

    walls = read_walls(path)
    assert walls["specimen"].tolist() == [f"Muro ñ{number}" for number in range(len(scales))]
    for name, value in wall.items():
        assert walls[name].tolist() == pytest.approx([value * scale for scale in scales], rel=1e-7)
    if wall is LAB_WALL:
        assert walls["tau"].tolist() == pytest.approx([LAB_RATIOS["tau"] / scale for scale in scales], rel=1e-7)
