"""The anchored model written plainly from its definition: a full covariance matrix for each combination of priors."""

from itertools import product

import numpy as np
from scipy import stats
from scipy.special import softmax
from sklearn.gaussian_process.kernels import Matern

INPUTS = ["tau_m0", "sigma_0", "h_over_l", "am_over_at"]
GRID = ((0, 0.03, 0.1, 0.3), (0, 0.15, 0.4), (0.05, 0.1, 0.2, 0.35), (0.07, 0.12, 0.2, 0.3))


def dense_prediction(walls, known, reference, farthest_load=np.inf):
    """Weights, means and deviations of ln τ for all but the first `known` walls. The first `reference` set scales."""
    anchor = np.log(np.maximum(1.0072 + walls[INPUTS].to_numpy() @ [0.4897, 0.5341, -0.137, -0.9966], 0.05))
    logs = np.log(walls[INPUTS].to_numpy() + np.array([0, 0.1, 0, 0]))
    z = (logs - logs[:reference].mean(0)) / np.maximum(logs[:reference].std(0), 0.25)
    z[:, 1] = z[:, 1].clip(-farthest_load, farthest_load)
    centred, y = anchor - anchor[:reference].mean(), (np.log(walls["tau"].to_numpy()) - anchor)[:known]
    campaign = walls["campaign"].to_numpy()
    terms = (z @ z.T, Matern(3.0, nu=1.5)(z), campaign[:, None] == campaign, np.eye(len(z)))
    results = []
    for scales in product(*GRID):
        K = 0.09 + 0.25 * np.outer(centred, centred) + sum(s**2 * term for s, term in zip(scales, terms, strict=True))
        gain = np.linalg.solve(K[:known, :known], K[:known, known:]).T
        deviation = np.sqrt(np.diag(K[known:, known:] - gain @ K[:known, known:]))
        results.append(
            (stats.multivariate_normal(cov=K[:known, :known]).logpdf(y), anchor[known:] + gain @ y, deviation)
        )
    evidence, means, deviations = map(np.array, zip(*results, strict=True))
    return softmax(evidence), means, deviations
