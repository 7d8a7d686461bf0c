"""What the page calls the columns of a wall table and of a curve."""

from cmw_ml.language import mark

QUANTITY_LABELS = {
    "specimen": mark("Name of the wall"),
    "campaign": mark("Campaign"),
    "peak_load": mark("Peak lateral force"),
    "tau": mark("Peak shear stress"),
    "height": mark("Height"),
    "length": mark("Length"),
    "thickness": mark("Thickness"),
    "axial_load": mark("Axial load"),
    "tau_m0": mark("Diagonal strength"),
    "f_m": mark("Compressive strength"),
    "f_v0": mark("Initial shear strength"),
    "column_width": mark("Column width"),
    "column_depth": mark("Column depth"),
    "column_count": mark("Number of columns"),
    "column_steel_area": mark("Steel of one column"),
    "f_c": mark("Concrete strength"),
    "f_y": mark("Steel yield strength"),
    "sigma_0": mark("Axial stress"),
    "h_over_l": mark("Height over length"),
    "am_over_at": mark("Masonry's share of the section"),
    "r": mark("Steel ratio of one column"),
    "a_t": mark("Whole cross-section"),
    "shear_span_ratio": mark("Shear span over height"),
    "alpha_e070": mark("Peru's slenderness factor"),
    "shear_demand": mark("Elastic shear"),
    "moment_demand": mark("Elastic moment"),
    "origin": mark("Tested or simulated"),
    "system": mark("Structural system"),
    "material": mark("Material"),
    "tau_m0_source": mark("Source of the diagonal strength"),
}
CURVE_LABELS = {
    "displacement": mark("Displacement"),
    "force": mark("Force"),
    "drift": mark("Drift"),
    "specimen": mark("Name of the wall"),
    "origin": mark("Tested or simulated"),
}
