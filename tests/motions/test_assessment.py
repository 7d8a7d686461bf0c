"""What the commands on ground motions do, from Python."""

import pytest

from cmw_ml import InputError, motions
from cmw_ml.motions.examples import simulated_record

from support.samples import LAB_WALL


def test_a_building_carries_the_assumptions_of_its_storey():
    storey = motions.storey_strength([LAB_WALL], 900)
    result = motions.assess_damage([simulated_record()], pgas=[0.2], storeys=3, strength=storey)
    assert result.table["period_s"].tolist() == [0.15] and len(result.spectra) == 20
    assert result.table["note"].item() == "Wall strengths by Eq. 8."
    assert "rigid floors" in result.cautions[-1] and result.notes[-1].startswith("The building (T = 0.15 s) at 0.2 g")


@pytest.mark.parametrize("options", [{"pgas": [0.2], "unscaled": True}, {"period": 0.3, "storeys": 2}])
def test_contradictions_are_refused(options):
    with pytest.raises(InputError, match="not both"):
        motions.assess_damage([simulated_record()], **options)
