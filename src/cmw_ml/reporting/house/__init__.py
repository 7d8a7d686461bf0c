"""The report on a house, its figures and its files. Every plot takes `ax=` and `units=`, and returns the axes."""

from cmw_ml.reporting.house.capacity_plots import plot_capacity, plot_demand, plot_variants
from cmw_ml.reporting.house.images import figure_uri
from cmw_ml.reporting.house.plan_plots import plot_storey
from cmw_ml.reporting.house.report import house_css, render_house_part, render_house_report
from cmw_ml.reporting.house.writing import write_house

__all__ = [
    "figure_uri",
    "house_css",
    "plot_capacity",
    "plot_demand",
    "plot_storey",
    "plot_variants",
    "render_house_part",
    "render_house_report",
    "write_house",
]
