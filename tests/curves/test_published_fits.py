"""Real tests of stone walls, against the fits of Vanin, Zaganelli, Penna & Beyer (2017)."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from cmw_ml.curves import Envelope, read_curve, summarise_curve

PAGE = Path(__file__).parents[2] / "docs" / "curves.md"


def plain_fit(d, f, height):
    """Every point that passes all earlier displacements, up to the first fall to 80 % of the peak."""
    step = -1 if d[0] == d.max() else 1  # A ready envelope, listed from this end.
    d, f = np.r_[0, d[::step]], np.r_[0, f[::step]]
    new = np.r_[True, np.diff(np.maximum.accumulate(d)) > 0]
    d, f = d[new], f[new]
    envelope, level = Envelope("", d, f), 0.8 * f.max()
    falls = np.flatnonzero((f <= level) & (d > envelope.peak_displacement))
    ultimate = np.interp(level, f[[falls[0], falls[0] - 1]], d[[falls[0], falls[0] - 1]]) if len(falls) else d[-1]
    yielding = ultimate - np.sqrt(ultimate**2 - 2 * envelope.area(ultimate) / envelope.stiffness)
    return f.max(), envelope.stiffness * yielding, 100 * yielding / height, 100 * ultimate / height


def test_sixteen_real_tests_differ_from_their_published_fits_as_the_docs_say(reference_data):
    folder = reference_data / "curves"
    published = pd.read_csv(folder / "published_bilinear.csv", index_col=["file", "direction"])
    tables, plain = [], []
    for name in published.index.unique("file"):
        raw = pd.read_csv(folder / name, skiprows=4, header=None, encoding="latin-1")
        farthest = raw.loc[raw[0].abs().idxmax()]
        curve, height = read_curve(folder / name), 100 * farthest[0] / farthest[2]
        tables.append(summarise_curve(curve, height))
        for sign in tables[-1]["direction"].map({"positive": 1, "negative": -1}):
            plain.append(plain_fit(sign * curve.displacement, sign * curve.force, height))
    ours = pd.concat(tables).set_index(["file", "direction"])[published.columns]
    assert len(tables) == 16 and set(ours.index) == set(published.index) and ours.notna().all(axis=None)
    errors = [100 * (fits / published - 1).abs() for fits in (ours, pd.DataFrame(plain, ours.index, ours.columns))]
    assert (errors[0].median() <= [1, 2, 10, 2]).all()
    rows = re.findall(r"^\|.*(?:[Mm]edian|90th percentile) \|(.*)", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    measured = pd.concat(each.quantile([0.5, 0.9]) for each in errors)
    assert [re.findall(r"[\d.]+", row) for row in rows] == measured.map("{:.1f}".format).to_numpy().tolist()
