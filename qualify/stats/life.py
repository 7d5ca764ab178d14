"""Maximum-likelihood regression of log life on stress: ln t = beta . (1, x) + sigma z."""

from dataclasses import dataclass, replace

import numpy as np

from qualify.stats.arrays import Bools, Floats, Ints
from qualify.stats.distributions import Distribution
from qualify.stats.likelihood import Batch, Rows, interval_terms, maximise


class NotEstimableError(ValueError):
    """The data do not fix the model. The message says why."""


@dataclass(frozen=True)
class Sample:
    """Each row's log life lies in (low, high]: equal for a failure, with high infinite for a survivor."""

    low: Floats
    high: Floats
    count: Floats
    covariates: Floats
    """(row, covariate)"""
    unit: Ints | None = None
    """Set only if some unit has several rows."""

    @classmethod
    def complete(cls, log_life: Floats) -> "Sample":
        return cls(log_life, log_life, np.ones(len(log_life)), np.empty((len(log_life), 0)))

    @property
    def failed(self) -> Bools:
        return self.high < np.inf

    @property
    def failures(self) -> float:
        return float(self.count[self.failed].sum())

    @property
    def known(self) -> Floats:
        """The time of each row that is always finite: when it was found failed, or last seen alive."""
        return np.where(self.failed, self.high, self.low)

    def take(self, rows: Ints | Bools) -> "Sample":
        unit = None if self.unit is None else self.unit[rows]
        return Sample(self.low[rows], self.high[rows], self.count[rows], self.covariates[rows], unit)

    def shifted(self, by: Floats) -> "Sample":
        return replace(self, low=self.low + by, high=self.high + by)

    def plain(self) -> "Sample":
        """Return the sample without its covariates."""
        return replace(self, covariates=self.covariates[:, :0])


@dataclass(frozen=True)
class Regression:
    distribution: Distribution
    beta: Floats
    """The location where every covariate is zero, then a slope for each."""
    sigma: float
    log_likelihood: float
    """Of lives, not of their logarithms."""
    covariance: Floats
    """Of beta and ln sigma, from the observed information."""

    def residuals(self, sample: Sample) -> Sample:
        """Return the sample as standard variates z."""
        location = self.beta[0] + sample.covariates @ self.beta[1:]
        return replace(
            sample, low=(sample.low - location) / self.sigma, high=(sample.high - location) / self.sigma
        )


def _has_flat_direction(batch: Batch) -> bool:
    """Return whether the likelihood never falls along some direction, so that it has no single maximum."""
    exact = batch.failed.design[0]
    size = len(exact)
    if exact.shape[1] >= size:
        eigenvalues = np.linalg.eigvalsh(exact @ exact.T)
        if eigenvalues[0] > 1e-12 * eigenvalues[-1]:
            return False
    from scipy.optimize import linprog  # slow to import, and only sparse data get this far

    # Such a direction moves no failure's z, raises no lower end, lowers no upper end, and never widens sigma.
    ends = [
        batch.survived.design[0],
        batch.after.design[0][:, ~batch.opens_at_zero[0]],
        -batch.before.design[0],
    ]
    not_rising = np.unique(np.hstack([*ends, -np.eye(size)[:, -1:]]).T, axis=0)
    fixed = np.unique(exact.T, axis=0)
    if np.linalg.matrix_rank(np.vstack([not_rising, fixed]), tol=1e-9) < size:
        return True
    slack = linprog(
        not_rising.sum(axis=0), not_rising, np.zeros(len(not_rising)), fixed, np.zeros(len(fixed)), (-1, 1)
    )
    return slack.fun is None or slack.fun < -1e-7


def _as_batch(design: Floats, sample: Sample, centre: float, spread: float) -> Batch:
    """Sort the rows by kind. `design` holds -x above the standardised known time."""
    exact, survived = sample.low == sample.high, sample.high == np.inf

    def rows(mask: Bools) -> Rows:
        chosen = np.flatnonzero(mask)
        return Rows(design.take(chosen, axis=1)[None], sample.count.take(chosen)[None])

    between = ~(exact | survived)
    before, low = rows(between), sample.low[between]
    after = Rows(before.design.copy(), before.weight)
    after.design[0, -1] = np.where(low == -np.inf, 0.0, (low - centre) / spread)
    return Batch(rows(exact), rows(survived), after, before, (low == -np.inf)[None])


def fit(sample: Sample, distribution: Distribution) -> Regression:
    """Return the maximum-likelihood fit; raise NotEstimableError if the likelihood has no maximum."""
    if not sample.failed.any():
        raise NotEstimableError("no unit failed or drifted to its end of life")
    design = np.vstack([np.ones(len(sample.low)), sample.covariates.T, sample.known])
    share = sample.count / sample.count.sum()
    centre = design @ share
    centre[0] = 0.0
    design -= centre[:, None]
    spread = np.sqrt(np.square(design) @ share)
    constant = spread <= 1e-12 * (1 + np.abs(centre))
    if constant[:-1].any():
        raise NotEstimableError("a stress whose effect is to be fitted has only one level")
    spread[constant] = 1.0
    design /= spread[:, None]
    design[:-1] *= -1
    batch = _as_batch(design, sample, centre[-1], spread[-1])
    if _has_flat_direction(batch):
        raise NotEstimableError(
            "the likelihood has no maximum: the failures are too few, or lie at too few times or stresses"
        )

    # Start where no z is large, or a Weibull's exponential would take a step for each unit of it.
    start = np.zeros((1, len(design)))
    start[0, -1] = min(1.0, 5 / max(np.abs(design[-1]).max(), 1e-9))
    start[0, 0] = -distribution.quantile(min(0.6, 0.99 * sample.failures / sample.count.sum()))
    thetas, values, hessians = maximise(distribution, batch, start)
    theta, precision = thetas[0], thetas[0, -1]
    if not precision > 1e-6:
        raise NotEstimableError("the likelihood has no maximum: the failures do not grow with time")

    sigma = float(spread[-1] / precision)
    to_beta = np.diag(1 / spread[:-1])
    to_beta[0, 1:] = -centre[1:-1] / spread[1:-1]
    beta = to_beta @ theta[:-1] * sigma
    jacobian = np.zeros((len(theta), len(theta)))
    jacobian[:-1, :-1] = to_beta * sigma
    jacobian[:-1, -1], jacobian[-1, -1] = -beta / precision, -1 / precision
    beta[0] += centre[-1]
    weight, time = batch.failed.weight[0], batch.failed.design[0, -1]
    to_hours = weight @ time * spread[-1] + weight.sum() * (centre[-1] + np.log(spread[-1]))
    covariance = jacobian @ np.linalg.solve(-hessians[0], jacobian.T)
    return Regression(distribution, beta, sigma, float(values[0] - to_hours), covariance)


def scores(sample: Sample, fitted: Regression) -> Floats:
    """Return each row's gradient of the log-likelihood by beta and ln sigma."""
    z, distribution = fitted.residuals(sample), fitted.distribution
    exact, from_zero = z.low == z.high, z.low == -np.inf
    low, high = np.where(from_zero, 0.0, z.low), z.known
    with np.errstate(all="ignore"):
        _, by_low, by_high = interval_terms(distribution, low, high, from_zero)
    by_low = np.select([exact, z.failed], [0.0, by_low], distribution.log_survival(low)[1])
    by_high = np.select([exact, z.failed], [distribution.log_pdf(high)[1], by_high], 0.0)
    design = np.column_stack([np.ones(len(low)), sample.covariates])
    by_beta = -design * ((by_low + by_high) / fitted.sigma)[:, None]
    rows: Floats = (
        np.column_stack([by_beta, -(by_low * low + by_high * high) - exact]) * sample.count[:, None]
    )
    return rows
