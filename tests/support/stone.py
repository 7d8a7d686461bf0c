"""How the workbook of stone walls is read with general settings alone."""

STONE_DATA = {
    "system": "unreinforced",
    "columns": {"fc [MPa]": "f_m", "σ0,tot [MPa]": "sigma_0", "Test unit name": "specimen"},
    "combine": "mean",
    "keep": {"Unretrofitted / Retrofitted": 0},
    "gaps": "drop",
}
STONE_FLAGS = [
    "--system",
    "unreinforced",
    "--combine",
    "mean",
    "--keep",
    "Unretrofitted / Retrofitted=0",
    "--gaps",
    "drop",
]
STONE_FLAGS += [word for header, name in STONE_DATA["columns"].items() for word in ("--column", f"{header}={name}")]
ROCKING = "sigma_0 / (2 * h_over_l * shear_span_ratio) * (1 - sigma_0 / (0.85 * f_m))"
