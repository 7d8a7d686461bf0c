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
BIAS, EXPONENT = 0.3, 0.5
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
        return self.weights @ self.means

    def below(self, values: Floats) -> Floats:
        """The probability of falling short of each wall's value."""
        return self.weights @ scipy.special.ndtr((values - self.means) / self.deviations)

    def quantile(self, probability: float) -> Floats:
        own = self.means + scipy.special.ndtri(probability) * self.deviations
        low, high = own.min(axis=0), own.max(axis=0)
        for _ in range(24):
            middle = (low + high) / 2
            short = self.below(middle) < probability
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return (low + high) / 2


def matern(first: Floats, second: Floats) -> Floats:
    """The Matérn-3/2 correlation, of length 1.5 √(number of inputs)."""
    distance = scipy.spatial.distance.cdist(first, second) * np.sqrt(3 / first.shape[1]) / 1.5
    return (1 + distance) * np.exp(-distance)


class Basis:
    """The walls on which the remainder is expanded, chosen by a pivoted Cholesky factorisation."""

    def __init__(self, inputs: Floats) -> None:
        factor, chosen = np.zeros((len(inputs), min(RANK, len(inputs)))), []
        # The slight lead of the outermost wall makes the choice independent of the order of the rows.
        unexplained = 1 + 1e-12 * (inputs**2).sum(axis=1)
        for step in range(factor.shape[1]):
            if unexplained[pivot := int(unexplained.argmax())] < 1e-6:
                break
            column = matern(inputs, inputs[[pivot]])[:, 0] - factor @ factor[pivot]
            factor[:, step] = column / np.sqrt(column[pivot])
            unexplained -= factor[:, step] ** 2
            chosen.append(pivot)
        self.walls, self.factor = inputs[chosen], factor[chosen, : len(chosen)]

    def smooth(self, inputs: Floats) -> Floats:
        if not len(self.walls):
            return np.empty((len(inputs), 0))
        return scipy.linalg.solve_triangular(self.factor, matern(self.walls, inputs), lower=True, check_finite=False).T

    def features(self, points: Points) -> Floats:
        return np.column_stack([np.ones(len(points.anchor)), points.anchor, points.inputs, self.smooth(points.inputs)])

    def left_over(self, first: Floats, second: Floats) -> Floats:
        """The part of the remainder's correlation that the expansion misses."""
        return matern(first, second) - self.smooth(first) @ self.smooth(second).T


class Posterior:
    """What is known after the training walls; with none, the prior. `campaigns` are numbers from 0."""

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
        self._products, self._sizes = rows.T @ rows, np.bincount(campaigns)
        self._sums = np.zeros((len(self._sizes), rows.shape[1]))
        np.add.at(self._sums, campaigns, rows)
        self.evidence = np.concatenate([self._evidence(scales) for scales in np.split(self.scales, len(between))])
        likely = self.evidence > self.evidence.max() + np.log(1e-6)
        matrices = self._matrices(self.scales[likely])
        solved = np.linalg.solve(matrices[:, :-1, :-1], matrices[:, :-1, -1:])[..., 0]
        self._coefficients = scipy.special.softmax(self.evidence[likely]) @ (self._spread(self.scales[likely]) * solved)

    def mean(self, points: Points) -> Floats:
        """For walls of a campaign that was not seen."""
        return self.basis.features(points) @ self._coefficients

    def components(self) -> "Components":
        # A combination that the training walls made unlikely can come back after a surprising test.
        kept = self.evidence > self.evidence.max() + np.log(_NEGLIGIBLE)
        scales = self.scales[kept]
        matrices, spread = self._matrices(scales), self._spread(scales)
        inverse = np.linalg.inv(matrices[:, :-1, :-1])
        means = spread * (inverse @ matrices[:, :-1, -1:])[..., 0]
        covariances = inverse * spread[:, :, None] * spread[:, None, :]
        return Components(self.basis, scales, self.evidence[kept], means, covariances)

    def _spread(self, scales: Floats) -> Floats:
        """The prior standard deviation of each feature's coefficient, as combinations × features."""
        own = np.column_stack([np.tile([BIAS, EXPONENT], (len(scales), 1)), scales[:, 2:]])
        return np.repeat(own, [1, 1, self._inputs, len(self.basis.walls)], axis=1)

    def _matrices(self, scales: Floats) -> Floats:
        """The precision of the scaled coefficients, bordered by y, whose corner also gets a 1."""
        noises, which = np.unique(scales[:, :2] ** 2, axis=0, return_inverse=True)
        shared = noises[:, :1] / (noises[:, 1:] + noises[:, :1] * self._sizes)
        products = (self._products - (self._sums.T * shared[:, None, :]) @ self._sums) / noises[:, 1, None, None]
        spread = np.column_stack([self._spread(scales), np.ones(len(scales))])
        matrices = products[which.ravel()]
        matrices *= spread[:, :, None]
        matrices *= spread[:, None, :]
        np.einsum("kii->ki", matrices)[:] += 1
        return matrices

    def _evidence(self, scales: Floats) -> Floats:
        """The log marginal likelihood of each combination, less a constant."""
        diagonal = np.linalg.cholesky(self._matrices(scales)).diagonal(axis1=1, axis2=2)
        between, within = scales[:, :1] ** 2, scales[:, 1:2] ** 2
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
        """The distribution of y for `walls`, which share one new campaign with the `tests`. There may be no test."""
        between, within, _, smooth = (self.scales**2).T[:, :, None, None]
        of_tests, of_walls = self.basis.features(tests), self.basis.features(walls)
        reach = of_tests @ self.covariances
        among = reach @ of_tests.T + smooth * self.basis.left_over(tests.inputs, tests.inputs) + between
        among += within * np.eye(len(y))
        surprise = (y - self.means @ of_tests.T)[..., None]
        inverse = np.linalg.inv(among)
        pull = inverse @ surprise
        evidence = self.evidence - (np.linalg.slogdet(among)[1] + (surprise * pull).sum(axis=(1, 2))) / 2

        kept = evidence > evidence.max() + np.log(1e-6)
        between, within, smooth = between[kept], within[kept], smooth[kept]
        across = reach[kept] @ of_walls.T + smooth * self.basis.left_over(tests.inputs, walls.inputs) + between
        means = self.means[kept] @ of_walls.T + (across * pull[kept]).sum(axis=1)
        missed = 1 - (self.basis.smooth(walls.inputs) ** 2).sum(axis=1)
        variances = ((of_walls @ self.covariances[kept]) * of_walls).sum(axis=2)
        variances += (smooth * missed + between + within)[:, 0] - (across * (inverse[kept] @ across)).sum(axis=1)
        return Mixture(scipy.special.softmax(evidence[kept]), means, np.sqrt(variances))
