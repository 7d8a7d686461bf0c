import hashlib

import numpy as np
import pytest

from cmw_ml import InputError
from cmw_ml.quantities import PAPER_INPUTS
from cmw_ml.walls.fresco import download_fresco, read_fresco
from cmw_ml.walls.simulation import Simulation, simulate_walls
from cmw_ml.walls.stone import download_stone, read_stone

from support.servers import refusing_port, serving


def test_simulated_walls_say_what_they_are_and_repeat():
    walls = simulate_walls()
    assert (len(walls), walls["campaign"].nunique(), set(walls["origin"])) == (105, 20, {"simulated"})
    assert walls.equals(simulate_walls())
    assert not walls.equals(simulate_walls(Simulation(seed=1)))


def test_ranges_in_which_equation_8_is_negative_are_refused():
    with pytest.raises(InputError, match="8 falls to -"):
        simulate_walls(Simulation(ranges={"tau_m0": (0.2, 1), "h_over_l": (1, 2)}))


def test_fresco_check_values(fresco):
    walls = fresco.walls
    means = {"tau_m0": 0.73761, "sigma_0": 0.71898, "h_over_l": 0.74799, "am_over_at": 0.70194, "r": 0.01727}
    assert walls[[*means, "tau"]].mean().to_dict() == pytest.approx(means | {"tau": 0.63705}, abs=6e-6)
    fit = np.linalg.lstsq(np.c_[np.ones(88), walls[list(PAPER_INPUTS)]], walls["tau"])[0]
    assert fit == pytest.approx([0.9146, 0.1485, 0.0545, -0.3021, -0.2853], abs=6e-5)
    assert (walls["campaign"].nunique(), set(walls["system"])) == (20, {"infilled_frame"})
    assert (walls["tau_m0_source"] == "estimated").sum() == 53
    remaining = 189 - np.cumsum([len(entries) for entries in fresco.left_out.values()])
    assert remaining.tolist() == [150, 127, 124, 123, 94, 92, 91, 90, 88]


def test_stone_check_values(reference_data):
    stone = read_stone(reference_data / "walls" / "stone_vanin2017.xls")
    means = {"sigma_0": 0.7058, "f_m": 18.97059, "h_over_l": 1.22361, "shear_span_ratio": 0.92114, "tau": 0.24774}
    assert stone.walls[list(means)].mean().to_dict() == pytest.approx(means, abs=6e-6)
    assert (len(stone.walls), stone.walls["campaign"].nunique()) == (101, 14)
    assert sum(map(len, stone.left_out.values())) == 139 - 101


@pytest.mark.parametrize("download", [download_fresco, download_stone])
def test_download_is_checked_and_cached(tmp_path, download):
    checksum = hashlib.sha256(b"table").hexdigest()
    with serving(b"table") as url:
        assert download(url, tmp_path, checksum).read_bytes() == b"table"
    assert download(url, tmp_path, checksum).read_bytes() == b"table"


@pytest.mark.parametrize("download", [download_fresco, download_stone])
def test_download_with_a_wrong_checksum_is_discarded(tmp_path, download):
    with serving(b"another table") as url, pytest.raises(InputError, match="wrong SHA-256"):
        download(url, tmp_path)
    assert not list(tmp_path.iterdir())


def test_download_with_no_connection(tmp_path):
    with refusing_port() as port, pytest.raises(InputError, match=f"Could not download .*{port}.*--from FILE"):
        download_fresco(f"http://127.0.0.1:{port}/fresco_v1.csv", tmp_path)


@pytest.mark.parametrize("read", [read_fresco, read_stone])
def test_another_version_of_the_file_is_refused(tmp_path, read):
    (tmp_path / "fresco_v1.csv").write_text("entry_id\n1\n")
    with pytest.raises(InputError, match="checksum differs"):
        read(tmp_path / "fresco_v1.csv")
