"""What the commands on curves do, from Python."""

import pytest

from cmw_ml import CmwWarning, InputError, curves
from cmw_ml.spectra import SpectrumChoice


def test_summary_keeps_the_good_file_and_leads_its_cautions_with_the_bad_one(tmp_path):
    good, bad = tmp_path / "good.csv", tmp_path / "bad.csv"
    good.write_text("displacement,force\n0,0\n2,100\n20,100\n")
    bad.write_text("d [mm],F [kN]\n0,0\n1,x\n2,3\n")
    result = curves.summarise_files([good, bad])
    assert result.table["peak_force_kN"].tolist() == [100]
    assert (
        result.cautions[:1] == result.faults and "row 3" in result.faults[0] and "kN" in " ".join(result.cautions[1:])
    )
    with pytest.raises(InputError, match="row 3"):
        curves.summarise_files([bad])


def test_cautions_are_both_issued_and_kept():
    with pytest.warns(CmwWarning) as issued:
        result = curves.assess_behaviour(
            curves.Curve([0, 2, 20], [0, 100, 100]), 400, 2400, site=SpectrumChoice(0.2, "A")
        )
    assert result.cautions == tuple(str(warning.message) for warning in issued)
    assert {warning.filename for warning in issued} == {__file__}
    assert result.table["design_base_shear_kN"].item() == pytest.approx(400 * 0.2 * 2.5 / 2)


def test_out_of_plane_says_what_it_assumed():
    result = curves.assess_out_of_plane(curves.wall_spine(weight=40, thickness=400, load_height=1250, strut_area=1))
    assert result.table["f0_kN"].iloc[0] == pytest.approx(6.4 * 1.781286)  # 1 + tan 38°
    assert "taken as the thickness" in result.notes[1] and "dimensionally" in result.cautions[0]
