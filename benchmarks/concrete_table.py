"""What the columns of the real table of concrete walls mean, for the benchmark and the tests."""

CONCRETE_COLUMNS = {
    "Paper No": "campaign",
    "hw": "height [mm]",
    "lw": "length [mm]",
    "tw": "thickness [mm]",
    "v_test": "peak_load [kN]",
}
CONCRETE_INPUTS = ["h_over_l", "f_c", "M/Vlw", "P/Agfc", "Ab/Ag", "ρbl.fybl", "ρsh.fysh", "ρl.fyl", "ρt.fyt"]
