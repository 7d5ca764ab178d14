"""The log-likelihood of censored lives, and Newton's method on a batch of samples at once.

With theta = (beta / sigma, 1 / sigma), z = theta . (-x, ln t) is linear in theta and the
log-likelihood is concave. So a point where the gradient vanishes is the one maximum.
"""

from dataclasses import dataclass

import numpy as np

from qualify.stats.arrays import Bools, Floats, Ints
from qualify.stats.distributions import Distribution, Terms


@dataclass(frozen=True)
class Rows:
    """Rows of one kind, for each sample of a batch."""

    design: Floats
    """(sample, parameter, row): z is theta times this."""
    weight: Floats
    """(sample, row)"""

    def take(self, samples: Ints) -> "Rows":
        return Rows(self.design[samples], self.weight[samples])

    def z(self, theta: Floats) -> Floats:
        return (theta[:, None, :] @ self.design)[:, 0]


@dataclass(frozen=True)
class Batch:
    failed: Rows
    survived: Rows
    after: Rows
    """The start of each interval that holds a failure; `opens_at_zero` marks those that have none."""
    before: Rows
    opens_at_zero: Bools

    def take(self, samples: Ints) -> "Batch":
        parts = (self.failed, self.survived, self.after, self.before)
        failed, survived, after, before = (rows.take(samples) for rows in parts)
        return Batch(failed, survived, after, before, self.opens_at_zero[samples])


def _outer(left: Floats, weight: Floats, right: Floats) -> Floats:
    return (left * weight[:, None, :]) @ right.swapaxes(1, 2)


def _inner(design: Floats, weight: Floats) -> Floats:
    return (design @ weight[:, :, None])[:, :, 0]


def interval_terms(distribution: Distribution, low: Floats, high: Floats, opens_at_zero: Bools) -> Terms:
    """Return ln P(low < z <= high) and its derivatives by `low` and by `high`."""
    value = distribution.log_between(np.where(opens_at_zero, -np.inf, low), high)
    by_low = np.where(opens_at_zero, 0.0, -np.exp(distribution.log_pdf(low)[0] - value))
    return value, by_low, np.exp(distribution.log_pdf(high)[0] - value)


def log_likelihood(distribution: Distribution, batch: Batch, theta: Floats) -> Terms:
    """Return the log-likelihood of log lives, its gradient and its Hessian, for each sample."""
    samples, size = theta.shape
    value, gradient, hessian = np.zeros(samples), np.zeros((samples, size)), np.zeros((samples, size, size))
    for rows, terms in ((batch.failed, distribution.log_pdf), (batch.survived, distribution.log_survival)):
        if rows.weight.size:
            term, slope, curve = terms(rows.z(theta))
            value += np.vecdot(rows.weight, term)
            gradient += _inner(rows.design, rows.weight * slope)
            hessian += _outer(rows.design, rows.weight * curve, rows.design)
    if batch.failed.weight.size:
        failures, precision = batch.failed.weight.sum(axis=1), theta[:, -1]
        value += failures * np.log(precision)
        gradient[:, -1] += failures / precision
        hessian[:, -1, -1] -= failures / precision**2
    if batch.after.weight.size:
        weight, after, before = batch.after.weight, batch.after.design, batch.before.design
        low, high = batch.after.z(theta), batch.before.z(theta)
        term, by_low, by_high = interval_terms(distribution, low, high, batch.opens_at_zero)
        value += np.vecdot(weight, term)
        for design, z, slope in ((after, low, by_low), (before, high, by_high)):
            gradient += _inner(design, weight * slope)
            curve = np.where(slope == 0, 0.0, slope * (distribution.log_pdf(z)[1] - slope))
            hessian += _outer(design, weight * curve, design)
        cross = _outer(after, weight * by_low * by_high, before)
        hessian -= cross + cross.swapaxes(1, 2)
    return value, gradient, hessian


def maximise(distribution: Distribution, batch: Batch, start: Floats, most_steps: int = 200) -> Terms:
    """Return theta, the log-likelihood and the Hessian at each sample's maximum, or NaN for none."""
    samples, size = start.shape
    found = np.full((samples, size), np.nan), np.full(samples, np.nan), np.full((samples, size, size), np.nan)
    active, theta, reach = np.arange(samples), start, np.ones(samples)
    ridge = 1e-13 * np.eye(size)
    with np.errstate(all="ignore"):
        value, gradient, hessian = log_likelihood(distribution, batch, theta)
        for _ in range(most_steps):
            scale = 1 + np.abs(hessian).max(axis=(1, 2), keepdims=True)
            step = np.linalg.solve(ridge * scale - hessian, gradient[:, :, None])[:, :, 0]
            # Along a ridge the gain dies away but the step does not, so the step decides.
            done = np.abs(step).max(axis=1) < 1e-7 * (1 + np.abs(theta).max(axis=1))
            if done.any():
                for store, part in zip(found, (theta + step, value, hessian), strict=True):
                    store[active[done]] = part[done]
                if done.all():
                    break
                go_on = np.flatnonzero(~done)
                batch = batch.take(go_on)
                active, theta, reach, step = active[go_on], theta[go_on], reach[go_on], step[go_on]
                value, gradient, hessian = value[go_on], gradient[go_on], hessian[go_on]
            trial = theta + reach[:, None] * step
            new_value, new_gradient, new_hessian = log_likelihood(distribution, batch, trial)
            worse = ~(new_value >= value - 1e-11 * (1 + np.abs(value)))
            if worse.any():
                trial[worse], new_value[worse] = theta[worse], value[worse]
                new_gradient[worse], new_hessian[worse] = gradient[worse], hessian[worse]
            theta, value, gradient, hessian = trial, new_value, new_gradient, new_hessian
            reach = np.where(worse, reach / 4, np.minimum(1.0, reach * 4))
    return found
