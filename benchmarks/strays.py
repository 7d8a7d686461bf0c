"""How often one stray point in a sparse curve changes the fit with no warning, and a clean curve is doubted."""

import re
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

from cmw_ml import InputError
from cmw_ml.curves import Curve, envelopes, read_curve, summarise_curve

from measuring import reference_data

RESULTS = ["peak_force_kN", "stiffness_kN_per_mm", "ultimate_displacement_mm"]
CURVES, TRIALS = 300, 3000
random = np.random.default_rng(1)


def backbone() -> tuple[Callable, float]:
    """A simulated wall of about 100 kN, smooth, trilinear or brittle, and the displacement at which its test ends."""
    peak, cracking, rest, power = random.uniform([5, 60, 45, 1.4], [12, 90, 80, 2.5])
    crack, fall, end = peak * random.uniform([0.15, 1.05, 1.8], [0.45, 1.4, 3.5])
    shapes = [
        lambda d: 100 * power * (d / peak) / (power - 1 + (d / peak) ** power),
        lambda d: np.interp(d, [0, crack, peak, end], [0, cracking, 100, rest]),
        lambda d: np.interp(d, [0, crack, peak, fall, end], [0, cracking, 100, rest, 0.9 * rest]),
    ]
    return shapes[random.integers(3)], end


def monotonic() -> Curve:
    (shape, end), scatter = backbone(), random.uniform(0, 1)
    steps = np.cumsum(random.uniform(0.5, 1.5, random.integers(12, 41)))
    d = end * (steps / steps[-1]) ** random.uniform(1, 1.8)
    return Curve(np.append(0, d), np.append(0, shape(d) + random.normal(0, scatter, len(d))))


def tips() -> Curve:
    """One or two cycles at each amplitude, the second up to 15 % weaker."""
    (shape, end), scatter, loss = backbone(), random.uniform(0, 1), random.uniform(0, 0.15)
    amplitudes = end * np.linspace(0.15, 1, random.integers(7, 15)) ** random.uniform(1.6, 2.2)
    shares = np.array([1, -1, 1 - loss, loss - 1][: random.choice([2, 4])])
    d, f = np.outer(amplitudes, np.sign(shares)).ravel(), np.outer(shape(amplitudes), shares).ravel()
    d, f = d * random.normal(1, 0.005 * scatter, len(d)), f + random.normal(0, scatter, len(d))
    return Curve(np.append(0, d), np.append(0, f))


def thinned(d: np.ndarray, f: np.ndarray, points: int) -> Curve:
    along = np.append(0, np.cumsum(np.hypot(np.diff(d) / d.max(), np.diff(f) / f.max())))
    kept = np.unique(np.searchsorted(along, np.linspace(0, along[-1], points)))
    return Curve(d[kept], f[kept])


def with_stray(curve: Curve, size: float) -> Curve:
    """Any inner point, or a new one between two, is moved by `size` of the peak or by a factor of 1 + 2.5·`size`."""
    d, f = curve.displacement.copy(), curve.force.copy()
    at, sign = random.integers(1, len(d) - 1), random.choice([1, -1])
    if random.integers(2):
        d, f = (np.insert(x, at, x[at - 1 : at + 1].mean()) for x in (d, f))
    if random.integers(2):
        f[at] += sign * size * np.abs(f).max()
    else:
        d[at] *= (1 + 2.5 * size) ** sign
    return Curve(d, f)


def fitted(curve: Curve) -> tuple[pd.DataFrame, set[str]]:
    """The results, and the sentences of the warnings without their numbers."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            table = summarise_curve(curve).set_index("direction")[RESULTS]
        except InputError as error:
            return pd.DataFrame(), {str(error)}
    return table, {re.sub(r"[-\d.]", "", part) for each in said for part in re.split(r"[.:] ", str(each.message))}


def main() -> None:
    warnings.simplefilter("ignore")
    real = [read_curve(path) for path in sorted((reference_data() / "curves").glob("FD_*.csv"))]
    shapes = [shape for curve in real for shape in envelopes(curve).values()]
    families = {
        "simulated envelopes": [monotonic() for _ in range(CURVES)],
        "simulated tips": [tips() for _ in range(CURVES)],
        "stone walls, thinned": [thinned(s.displacement, s.force, n) for s in shapes for n in (15, 25, 40)],
    }
    for name, curves in families.items():
        clean, trials = [fitted(curve) for curve in curves], []
        for at, size in zip(random.integers(len(curves), size=TRIALS), [0.1, 0.2, 0.4] * (TRIALS // 3), strict=True):
            (right, usual), (table, said) = clean[at], fitted(with_stray(curves[at], size))
            wrong = not ((table.reindex_like(right) / right - 1).abs() <= 0.05).all(axis=None)
            trials.append((wrong, wrong and said <= usual))
        wrong, silent = 100 * np.mean(trials, axis=0)
        doubted = sum(bool(said) for _, said in clean)
        print(f"{name:24} changed {wrong:4.1f} %   with no warning {silent:4.1f} %   clean: {doubted} of {len(curves)}")


if __name__ == "__main__":
    main()
