"""The Gaussian process behind the anchored model, averaged over a grid of prior scales.

    y = linear terms + smooth remainder + campaign effect + a wall's own scatter

Given the four scales everything is Gaussian, so each combination is one linear solve, and the combinations are
weighted by their marginal likelihood. The remainder is expanded on at most `RANK` of the training walls and the
campaign effect is summed out in closed form, so a fit grows only in step with the number of walls.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy  # Its parts load on first use, so that Eq. 8 starts without them.

from cmw_ml.learning.folds import Positions
from cmw_ml.quantities import Floats

# Prior standard deviations, on the scale of ln τ. They are this project's assumptions.
BIAS = 0.3
EXPONENT = 0.5
POWER = (0.0, 0.03, 0.1, 0.3)
SMOOTH = (0.0, 0.15, 0.4)
BETWEEN = (0.05, 0.1, 0.2, 0.35)
WITHIN = (0.07, 0.12, 0.2, 0.3)
RANK = 64
_NEGLIGIBLE = 1e-9  # A combination's probability, relative to the likeliest's.


@dataclass(frozen=True, eq=False)
class Points:
    """Walls as the process sees them: the centred log of the anchor, and the scaled inputs."""

    anchor: Floats
    inputs: Floats

    def __getitem__(self, rows: Positions | slice) -> "Points":
        return Points(self.anchor[rows], self.inputs[rows])


@dataclass(frozen=True, eq=False)
class Mixture:
    """For each wall, a mixture of normal distributions. `means` and `deviations` are components × walls."""

    weights: Floats
    means: Floats
    deviations: Floats

    @property
    def mean(self) -> Floats:
        """Return each wall's mean."""
        return self.weights @ self.means

    def below(self, values: Floats) -> Floats:
        """Return, for each wall, the probability of falling below its entry in `values`."""
        return self.weights @ scipy.special.ndtr((values - self.means) / self.deviations)

    def quantile(self, probability: float) -> Floats:
        """Return each wall's quantile, found by bisection between the quantiles of its components."""
        component_quantiles = self.means + scipy.special.ndtri(probability) * self.deviations
        low = component_quantiles.min(axis=0)
        high = component_quantiles.max(axis=0)
        for _ in range(24):
            middle = (low + high) / 2
            too_low = self.below(middle) < probability
            low = np.where(too_low, middle, low)
            high = np.where(too_low, high, middle)
        return (low + high) / 2


def matern(first: Floats, second: Floats) -> Floats:
    """Return the Matérn-3/2 correlation between two sets of rows, with a length scale of 1.5 √(number of inputs)."""
    distance = scipy.spatial.distance.cdist(first, second) * np.sqrt(3 / first.shape[1]) / 1.5
    return (1 + distance) * np.exp(-distance)


class Basis:
    """The walls on which the remainder is expanded, chosen by a pivoted Cholesky factorisation."""

    def __init__(self, inputs: Floats) -> None:
        factor = np.zeros((len(inputs), min(RANK, len(inputs))))
        chosen = []
        # The slight lead of the outermost wall makes the choice independent of the order of the rows.
        unexplained = 1 + 1e-12 * (inputs**2).sum(axis=1)
        for step in range(factor.shape[1]):
            pivot = int(unexplained.argmax())
            if unexplained[pivot] < 1e-6:
                break
            column = matern(inputs, inputs[[pivot]])[:, 0] - factor @ factor[pivot]
            factor[:, step] = column / np.sqrt(column[pivot])
            unexplained -= factor[:, step] ** 2
            chosen.append(pivot)
        self.walls = inputs[chosen]
        self.factor = factor[chosen, : len(chosen)]

    def smooth(self, inputs: Floats) -> Floats:
        """Return the features of the smooth remainder, as walls × basis walls."""
        if not len(self.walls):
            return np.empty((len(inputs), 0))
        correlation = matern(self.walls, inputs)
        return scipy.linalg.solve_triangular(self.factor, correlation, lower=True, check_finite=False).T

    def features(self, points: Points) -> Floats:
        """Return each wall's features: a constant, the anchor, the inputs, and those of the smooth remainder."""
        return np.column_stack([np.ones(len(points.anchor)), points.anchor, points.inputs, self.smooth(points.inputs)])

    def left_over(self, first: Floats, second: Floats) -> Floats:
        """Return the part of the remainder's correlation that the expansion misses."""
        return matern(first, second) - self.smooth(first) @ self.smooth(second).T


class Posterior:
    """The posterior given the training walls, or the prior if there are none. `campaigns` are numbers from 0."""

    def __init__(
        self,
        points: Points,
        y: Floats,
        campaigns: Positions,
        between: Sequence[float] = BETWEEN,
        within: Sequence[float] = WITHIN,
    ) -> None:
        self.basis = Basis(points.inputs)
        self.scales = np.array(list(product(between, within, POWER, SMOOTH)))
        self._inputs = points.inputs.shape[1]
        rows = np.column_stack([self.basis.features(points), y])
        self._products = rows.T @ rows
        self._sizes = np.bincount(campaigns)
        self._sums = np.zeros((len(self._sizes), rows.shape[1]))
        np.add.at(self._sums, campaigns, rows)
        batches = np.split(self.scales, len(between))
        self.evidence = np.concatenate([self._evidence(scales) for scales in batches])
        likely = self.evidence > self.evidence.max() + np.log(1e-6)
        matrices = self._matrices(self.scales[likely])
        solved = np.linalg.solve(matrices[:, :-1, :-1], matrices[:, :-1, -1:])[..., 0]
        coefficients = self._spread(self.scales[likely]) * solved
        weights = scipy.special.softmax(self.evidence[likely])
        self._coefficients = weights @ coefficients

    def mean(self, points: Points) -> Floats:
        """Return the posterior mean of y for walls of an unseen campaign."""
        return self.basis.features(points) @ self._coefficients

    def components(self) -> "Components":
        """Return the posterior of the coefficients under each combination of scales that is not negligible."""
        # A combination that the training walls made unlikely can come back after a surprising test.
        kept = self.evidence > self.evidence.max() + np.log(_NEGLIGIBLE)
        scales = self.scales[kept]
        matrices = self._matrices(scales)
        spread = self._spread(scales)
        inverse = np.linalg.inv(matrices[:, :-1, :-1])
        means = spread * (inverse @ matrices[:, :-1, -1:])[..., 0]
        covariances = inverse * spread[:, :, None] * spread[:, None, :]
        return Components(self.basis, scales, self.evidence[kept], means, covariances)

    def _spread(self, scales: Floats) -> Floats:
        """Return the prior standard deviation of each feature's coefficient, as combinations × features."""
        fixed = np.tile([BIAS, EXPONENT], (len(scales), 1))
        by_kind = np.column_stack([fixed, scales[:, 2:]])
        return np.repeat(by_kind, [1, 1, self._inputs, len(self.basis.walls)], axis=1)

    def _matrices(self, scales: Floats) -> Floats:
        """Return the precision matrix of the scaled coefficients for each combination, with y as a last row and column.

        The prior adds 1 to the whole diagonal, including y's corner.
        """
        noises, which = np.unique(scales[:, :2] ** 2, axis=0, return_inverse=True)
        between = noises[:, :1]
        within = noises[:, 1:]
        shared = between / (within + between * self._sizes)
        campaign_products = (self._sums.T * shared[:, None, :]) @ self._sums
        products = (self._products - campaign_products) / within[:, :, None]
        spread = np.column_stack([self._spread(scales), np.ones(len(scales))])
        matrices = products[which.ravel()]
        matrices *= spread[:, :, None]
        matrices *= spread[:, None, :]
        diagonals = np.einsum("kii->ki", matrices)  # A view, so the next line changes `matrices`.
        diagonals += 1
        return matrices

    def _evidence(self, scales: Floats) -> Floats:
        """Return the log marginal likelihood of each combination, up to a constant."""
        diagonal = np.linalg.cholesky(self._matrices(scales)).diagonal(axis1=1, axis2=2)
        between = scales[:, :1] ** 2
        within = scales[:, 1:2] ** 2
        noise = ((self._sizes - 1) * np.log(within) + np.log(within + between * self._sizes)).sum(axis=1)
        return -(noise + diagonal[:, -1] ** 2) / 2 - np.log(diagonal[:, :-1]).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Components:
    """The posterior of the coefficients under each combination of scales."""

    basis: Basis
    scales: Floats
    evidence: Floats
    means: Floats
    covariances: Floats

    def given(self, tests: Points, y: Floats, walls: Points) -> Mixture:
        """Return the distribution of y for `walls`, which share one new campaign with the `tests` (if any)."""
        between, within, _, smooth = (self.scales**2).T[:, :, None, None]
        test_features = self.basis.features(tests)
        wall_features = self.basis.features(walls)

        # Weigh each combination of scales by how well it predicts the tests.
        with_coefficients = test_features @ self.covariances
        left_over = self.basis.left_over(tests.inputs, tests.inputs)
        test_covariance = with_coefficients @ test_features.T + smooth * left_over + between
        test_covariance += within * np.eye(len(y))
        residuals = (y - self.means @ test_features.T)[..., None]
        precision = np.linalg.inv(test_covariance)
        weighted_residuals = precision @ residuals
        log_determinant = np.linalg.slogdet(test_covariance)[1]
        misfit = (residuals * weighted_residuals).sum(axis=(1, 2))
        evidence = self.evidence - (log_determinant + misfit) / 2

        kept = evidence > evidence.max() + np.log(1e-6)
        between = between[kept]
        within = within[kept]
        smooth = smooth[kept]

        # Condition the walls on the tests, under each combination that is kept.
        left_over = self.basis.left_over(tests.inputs, walls.inputs)
        cross_covariance = with_coefficients[kept] @ wall_features.T + smooth * left_over + between
        shift = (cross_covariance * weighted_residuals[kept]).sum(axis=1)
        means = self.means[kept] @ wall_features.T + shift
        missed = 1 - (self.basis.smooth(walls.inputs) ** 2).sum(axis=1)
        scatter = (smooth * missed + between + within)[:, 0]
        explained_by_tests = (cross_covariance * (precision[kept] @ cross_covariance)).sum(axis=1)
        variances = ((wall_features @ self.covariances[kept]) * wall_features).sum(axis=2)
        variances += scatter - explained_by_tests
        return Mixture(scipy.special.softmax(evidence[kept]), means, np.sqrt(variances))
