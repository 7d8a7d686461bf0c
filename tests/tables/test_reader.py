import zipfile

import openpyxl
import pandas as pd
import pytest

from cmw_ml import CmwWarning, InputError, read_walls
from cmw_ml.tables import limits

from support.samples import WALL


def read(tmp_path, text, **options):
    (tmp_path / "walls.csv").write_text(text, encoding="utf-8")
    return read_walls(tmp_path / "walls.csv", **{"require": ()} | options)


def test_symbols_of_the_field(tmp_path):
    walls = read(tmp_path, "τm0,σ0,H/L,Am/At,ρ (%),fy,f'c\n0.5,0.3,1,0.87,1.2,420,21\n")
    assert walls[list(WALL)].iloc[0].to_dict() == pytest.approx(WALL)


def test_number_that_reads_two_ways_is_refused_by_name(tmp_path):
    text = "specimen;peak_load\nA;1,250\n"
    with pytest.raises(InputError, match='row 2, column "peak_load": "1,250" is ambiguous'):
        read(tmp_path, text)
    assert read(tmp_path, text, decimal="comma")["peak_load"][0] == 1.25
    assert read(tmp_path, text, decimal="point")["peak_load"][0] == 1250


@pytest.mark.parametrize(("other", "expected"), [("0,5", 1.25), ("0.5", 1250)])
def test_another_cell_decides_the_decimal_mark(tmp_path, other, expected):
    assert read(tmp_path, f"tau_m0;peak_load\n{other};1,250\n")["peak_load"][0] == expected


@pytest.mark.parametrize("blank", ["", "NaN", "-", "n/a"])
def test_blank_cells(tmp_path, blank):
    assert read(tmp_path, f"f_y,f_m\n420,5\n420,{blank}\n")["f_m"].isna().tolist() == [False, True]


def test_units_typed_in_the_cells(tmp_path):
    walls = read(tmp_path, "H;r;t [mm]\n2,4 m;1,2 %;14 cm\n250cm;0,01;150\n")
    assert walls[["height", "r", "thickness"]].to_numpy().ravel() == pytest.approx([2400, 0.012, 140, 2500, 0.01, 150])


def test_two_columns_with_one_meaning(tmp_path):
    with pytest.raises(InputError, match=r'"vm" \(A\) and "τm0" \(B\) all mean tau_m0'):
        read(tmp_path, "vm,τm0\n0.5,0.6\n")


def test_unknown_header_gets_a_suggestion_and_can_be_mapped(tmp_path):
    text = "f_y,thicknes\n420,14\n"
    with pytest.warns(CmwWarning, match="Did you mean thickness"):
        read(tmp_path, text)
    assert read(tmp_path, text, columns={"thicknes": "thickness [cm]"})["thickness"][0] == 140


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f_y,f_c [kN]\n420,21\n", '"kN" is not a unit of f_c'),
        ("f_y,f_c [MPa]\nMPa,psi\n420,21\n", "in the units row"),
        ("f_y,P\n420,12 tf\n420,14\n", "other cells state no unit"),
        ("f_y,P\n420,12 MPa\n", "MPa is not a unit of axial_load"),
        ("f_y,H/L\n-,ft/ft\n420,1\n", '"ft/ft" is not a unit of h_over_l'),
        ("f_y,f_c\n420,21,5\n", "more cells than headers"),
        ('specimen,f_y,f_c\n"A,420,21\nB,420,21\n', "a quote"),
        ("muro  f_c  f_m  tau_m0\nA  21  5  0.5\nB  21  0.5\n", "row 3: not 4 cells"),
        ("muro  f_c  f_m  tau_m0\nA  21  0.5\nB  21  0.5\n", "row 2: not 4 cells"),
        ("one,two\n1,2\n", "no header found"),
        ("f_y,f_c\n", "no data rows"),
        ("", "empty"),
    ],
)
def test_faulty_files(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_summary_row_is_left_out_aloud(tmp_path):
    with pytest.warns(CmwWarning, match='Row 4 \\("Promedio"\\) is a summary'):
        assert len(read(tmp_path, "muro,f_y,f_c\nA,420,20\nB,420,22\nPromedio,420,21\n")) == 2


def test_choice_of_sheet(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "walls.xlsx") as book:
        for sheet, f_c in (("2019", 21), ("Lima", 28)):
            pd.DataFrame([WALL | {"f_c": f_c}]).to_excel(book, sheet_name=sheet, index=False)
    with pytest.raises(InputError, match="each hold a table"):
        read_walls(path)
    assert [read_walls(path, sheet=sheet)["f_c"][0] for sheet in (2019, "lima", 2)] == [21, 28, 28]


def test_cell_formatted_as_a_percentage_is_not_divided_twice(tmp_path):
    sheet = (book := openpyxl.Workbook()).active
    for row in (["f_y", "r (%)"], [420, 0.012], [420, 1.2]):
        sheet.append(row)
    sheet["B2"].number_format = "0.0%"
    book.save(tmp_path / "walls.xlsx")
    assert read_walls(tmp_path / "walls.xlsx", require=())["r"].tolist() == pytest.approx([0.012, 0.012])


def test_workbook_that_unpacks_to_a_huge_size(tmp_path):
    with (
        zipfile.ZipFile(tmp_path / "huge.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as member,
    ):
        for _ in range(201):
            member.write(bytes(2**20))
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_walls(tmp_path / "huge.xlsx")


def test_workbook_with_a_stray_cell_far_away(tmp_path):
    sheet = (book := openpyxl.Workbook()).active
    sheet["A1"], sheet["XFD1048576"] = "f_y", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="more than the limit"):
        read_walls(tmp_path / "far.xlsx")


def test_oversized_file(tmp_path):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        read_walls(tmp_path / "big.csv")


def test_summary_rows_between_the_series(tmp_path):
    text = "muro,f_y,f_c\nA1,420,20\nPromedio serie A,420,20\nMedia escala,420,22\n"
    text += "Prom.,420,22\nValor máximo,420,22\nCV,0,0\n"
    with pytest.warns(CmwWarning, match="Row 3 .* is a summary"):
        assert read(tmp_path, text)["specimen"].tolist() == ["A1", "Media escala"]


@pytest.mark.parametrize("rows", [[["Cargas (tf)"], ["P", "Vmax"]], [["tf"], ["P", "Vmax"]], [["P", "Vmax"], ["tf"]]])
def test_unit_merged_across_columns_above_or_below_the_header(tmp_path, rows):
    sheet = (book := openpyxl.Workbook()).active
    for row in (*rows, [10, 20]):
        sheet.append(row)
    sheet.merge_cells("A1:B1" if len(rows[0]) == 1 else "A2:B2")
    book.save(tmp_path / "walls.xlsx")
    loads = read_walls(tmp_path / "walls.xlsx", require=())[["axial_load", "peak_load"]]
    assert loads.iloc[0].tolist() == pytest.approx([98.0665, 196.133])


@pytest.mark.parametrize("header", ["Peso (t) servicio", "Peso en toneladas"])
def test_mapped_header_keeps_its_unit(tmp_path, header):
    assert read(tmp_path, f"f_y,{header}\n420,10\n", columns={header: "axial_load"})["axial_load"][0] == pytest.approx(
        98.0665
    )


def test_unit_tells_two_columns_apart(tmp_path):
    assert read(tmp_path, "Vm (t),v'm (MPa)\n12,0.5\n")["tau_m0"][0] == 0.5


@pytest.mark.parametrize(("cell", "message"), [("#REF!", "#REF!"), ("=A2/2", "a formula with no result")])
def test_spreadsheet_error_is_not_a_blank(tmp_path, cell, message):
    sheet = (book := openpyxl.Workbook()).active
    for row in (["f_y", "column_depth"], [420, cell]):
        sheet.append(row)
    book.save(tmp_path / "walls.xlsx")
    with pytest.raises(InputError, match=f'row 2, column "column_depth": "{message}'):
        read_walls(tmp_path / "walls.xlsx", require=())


@pytest.mark.parametrize("lost", [slice(100, 600), slice(2000, None)])
def test_damaged_workbook(tmp_path, lost):
    pd.DataFrame([WALL]).to_excel(path := tmp_path / "walls.xlsx", index=False)
    content = bytearray(path.read_bytes())
    del content[lost]
    path.write_bytes(content)
    with pytest.raises(InputError, match="not a readable"):
        read_walls(path)
