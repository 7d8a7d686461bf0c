"""Made-up files in the manner of Ecuador's, Taiwan's and Peru's networks, and signs of a vertical component."""

from pathlib import Path

import numpy as np
import pytest

from cmw_ml import CmwWarning, InputError
from cmw_ml.messages.log import collect_cautions
from cmw_ml.motions import read_record, read_records

GAL = 100 * np.sin(np.arange(203) * np.pi / 10)
COLUMN = "".join(f"{value:.6f}\n" for value in GAL)
ECUADOR = "#Prueba inventada, RENAC\n#Componente: HNE\n#Frecuencia de muestreo (Hz): 100\n#Unidades: cm/s^2\n"
TAIWAN = (
    "#AmplitudeUnit: gal\n#AmplitudeMAX. U: 20.000~ -20.000\n#AmplitudeMAX. N: 40.000~ -100.000\n"
    "#AmplitudeMAX. E: 50.000~ -50.000\n#DataSequence: Time U(+); N(+); E(+)\n"
)


def written(tmp_path, text, name="a.txt"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def in_fives(*padding):
    cells = [*COLUMN.split(), *padding]
    return "".join(" ".join(cells[at : at + 5]) + "\n" for at in range(0, len(cells), 5))


@pytest.mark.parametrize(
    "text",
    [
        ECUADOR + in_fives(),
        ECUADOR + in_fives("NaN", "NaN").replace("\n", "\r"),
        ECUADOR + COLUMN,
        ECUADOR + "".join(f"{at / 100} {value:.6f}\n" for at, value in enumerate(GAL)),
        "Fecha del evento UTM: 2001 1 1\nComponente: N\nFrecuencia de muestreo (Hz): 1.0e+02\nUnidades: cm/s^2\n___\n"
        + in_fives(),
    ],
    ids=["short last line", "padded", "one column", "with times", "older keys"],
)
def test_ecuador(tmp_path, text):
    record = read_record(written(tmp_path, text))
    assert record.dt == 0.01
    assert record.acceleration == pytest.approx(GAL / 100, abs=1e-7)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ECUADOR.replace("HNE", "Z") + in_fives(), "only vertical"),
        ("#Archivo de velocidad, de unos acelerografos\n" + ECUADOR + in_fives(), "holds a velocity"),
        (ECUADOR + "#Número total de muestras: 300\n" + in_fives(), "announces 300"),
        (ECUADOR + in_fives().replace("100.000000", "NaN", 1), "gap"),
    ],
    ids=["vertical", "velocity", "cut short", "gap"],
)
def test_faults_from_ecuador(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_records(written(tmp_path, text))


def test_taiwan_is_checked_against_the_larger_extreme(tmp_path):
    rows = [f"{at / 100:.2f} {value / 5:.3f} {value:.3f} {value / 2:.3f}\n" for at, value in enumerate(GAL)]
    with collect_cautions() as cautions:
        records = read_records(written(tmp_path, TAIWAN + "".join(rows)))
    assert [record.acceleration.max() for record in records] == pytest.approx([1, 0.5])
    assert not cautions
    with pytest.raises(InputError, match="states a peak of 100"):
        read_records(written(tmp_path, TAIWAN + "".join(rows[:2])))


def test_three_columns_with_the_vertical_first(tmp_path):
    head = "1. PRUEBA\nNÚMERO DE MUESTRAS : 203\nMUESTREO : 200 muestras/segundo\nUNIDADES : cm/s2\n  Z  N  E\n"
    records = read_records(written(tmp_path, head + "".join(f"{v / 5:.3f} {v:.3f} {v / 2:.3f}\n" for v in GAL)))
    assert [(record.name, record.dt) for record in records] == [("a.txt [N]", 0.005), ("a.txt [E]", 0.005)]


def test_asa_file_that_calls_itself_unreliable(tmp_path):
    text = (Path(__file__).parents[1] / "cases" / "records" / "asa_mexico.011").read_text(encoding="utf-8")
    text = text.replace("Gal (cm/s/s)", "Gal\nCALIDAD DEL ACELEROGRAMA:\nES UN ACELEROGRAMA NO\nCONFIABLE")
    with pytest.warns(CmwWarning, match="rates it as unreliable"):
        assert len(read_records(written(tmp_path, text))) == 2


@pytest.mark.parametrize("title", ["Eje: Z", "Componente del registro: Z", "Componente: Arriba", "Lima 1974 U-D"])
def test_vertical_by_a_title(tmp_path, title):
    with pytest.raises(InputError, match="only vertical"):
        read_record(written(tmp_path, f"{title}\n{COLUMN}"), 0.01, "gal")


@pytest.mark.parametrize("stem", ["Lima74Z", "Lima74V", "lima z", "lima (Z)", "Z", "LimaUD", "LimaVert", "lima.hnz"])
def test_vertical_by_its_name(tmp_path, stem):
    with pytest.raises(InputError, match="only vertical"):
        read_record(written(tmp_path, COLUMN, f"{stem}.txt"), 0.01, "gal")


@pytest.mark.parametrize("stem", ["lima V", "lima_v_1974", "Z_lima", "lima_up", "ELCUP", "LimaV", "lima741003Z"])
def test_name_that_may_mean_vertical(tmp_path, stem):
    with pytest.warns(CmwWarning, match="may mean vertical"):
        read_record(written(tmp_path, COLUMN, f"{stem}.txt"), 0.01, "gal")


@pytest.mark.parametrize(
    "stem", ["LAPAZ", "Santa Cruz", "lima_v2", "Carlos V EW", "backup", "lima_100Hz", "20150916T225400Z", "Cañaveral"]
)
def test_other_names_say_nothing(tmp_path, stem):
    with collect_cautions() as cautions:
        read_record(written(tmp_path, COLUMN, f"{stem}.txt"), 0.01, "gal")
    assert not cautions


READERS = Path(__file__).parents[1] / "cases" / "readers"


def test_a_count_that_is_one_too_many_is_a_warning():
    with collect_cautions() as cautions:
        peaks = [record.pga for record in read_records(READERS / "one_short.asa")]
    assert peaks == pytest.approx([0.04079, 0.03569], abs=5e-6) and "announces 201 samples" in cautions[0]


def test_a_banner_over_the_keys():
    (record,) = read_records(READERS / "banner.asc")
    assert (len(record.acceleration), record.dt, record.pga) == (200, 0.01, pytest.approx(0.2549, abs=5e-5))


def test_components_of_two_sensors_keep_their_headings():
    names = [record.name.partition(" ")[2] for record in read_records(READERS / "soil_and_rock.anc")]
    assert names == ["[EW(S)]", "[NS(S)]", "[EW(R)]", "[NS(R)]"]
    assert read_records(READERS / "soil_and_rock.anc", component="NS(R)")[0].name.endswith("[NS(R)]")


def test_a_peak_too_small_for_its_unit(tmp_path):
    (file := tmp_path / "in_g.txt").write_text("".join(f"{0.2 * (-1) ** at}\n" for at in range(200)))
    with collect_cautions() as cautions:
        read_records(file, 0.01, "cm/s2")
    assert "would hardly be felt" in cautions[0]
