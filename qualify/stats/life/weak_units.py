"""Whether failures come from a weak sub-population, or at a rate that is still falling.

The tests are ratios of likelihoods against the better of one lognormal and one Weibull population. The
thresholds are ours; docs/early-failures.md gives the false alarms and the power that they lead to.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from qualify.stats.arrays import Bools, Floats
from qualify.stats.life.diagnostics import try_fit
from qualify.stats.life.distributions import DISTRIBUTIONS, WEIBULL, Distribution
from qualify.stats.life.mixture import Mixture, Part, one_population_log_likelihood
from qualify.stats.life.sample import Sample

_FEWEST_WEAK_UNITS = 3
_LEAST_GAIN_IF_REST_SURVIVE = 4.0
"""In log-likelihood. A large sample gains this by chance once in 400 times, and a small one more often."""
_LEAST_GAIN_IF_REST_WEAR_OUT = 7.5
"""The same for a second distribution, which has three parameters more than one population."""
_MOST_SHARE = 0.75
"""Beyond it the failures are the population, and the survivors are its tail."""
_STOPPED = 0.9
"""The failures have stopped once this share of the weak units is gone."""
_WEAR_OUT_BEGINS = 0.05
"""They must have stopped before this share of the rest has worn out."""
_LEAST_RATIO_OF_MEDIANS = 5
"""Two groups that are closer are a matter of lots or of the distribution, and neither is early."""
_LEAST_QUIET_RATIO = 1.5
"""No search is made unless survivors outlast nine tenths of the failures by this factor."""
_START_SIGMA = 0.5
"""The least that a search starts from; a narrower part would give the other rows no weight."""
_MOST_ROWS = 1000
_BINS_PER_DEVIATION = 30
"""A larger sample is searched with its times rounded to this grid, which adds 0.01 % to their variance."""
_TREND_CONFIDENCE = 0.95


@dataclass(frozen=True, kw_only=True)
class WeakUnits:
    is_early: Bools
    """For each row of the sample, whether it is the failure of a weak unit."""
    slopes: Floats


def weak_units(sample: Sample) -> WeakUnits | None:
    """Return the early failures; None if one population explains the lives."""
    if sample.failures < _FEWEST_WEAK_UNITS:
        return None
    spread = sample.covariates.std(axis=0)
    if not spread.all():
        return None
    sample = replace(sample, covariates=(sample.covariates - sample.covariates.mean(axis=0)) / spread)
    searched = _binned(sample)
    single = _one_population(searched)
    if single is None:
        return None
    single_log_likelihood, slopes = single
    best = None
    best_gain = 0.0
    for starts, least_gain in (
        (_starts_if_rest_survive(searched, slopes), _LEAST_GAIN_IF_REST_SURVIVE),
        (_starts_if_rest_wear_out(searched, slopes), _LEAST_GAIN_IF_REST_WEAR_OUT),
    ):
        if best:  # wear-out must then earn its parameters against the weak units alone
            least_gain += best_gain - _LEAST_GAIN_IF_REST_SURVIVE
        for start in starts:
            mixture = start.maximised(searched)
            gain = mixture.log_likelihood(searched) - single_log_likelihood
            if gain > max(least_gain, best_gain) and _is_early_and_over(mixture, searched):
                best = mixture
                best_gain = gain
    if best is None:
        return None
    return WeakUnits(is_early=_is_early(best, sample), slopes=best.slopes / spread)


def has_falling_rate(sample: Sample, confidence: float = _TREND_CONFIDENCE) -> bool:
    return bool(_rate_trend(sample) < -special.ndtri(confidence))


def has_rising_rate(sample: Sample) -> bool:
    return bool(_rate_trend(sample) > special.ndtri(_TREND_CONFIDENCE))


def _rate_trend(sample: Sample) -> float:
    """Return the log of a Weibull shape over its standard error; NaN if none can be fitted."""
    fitted = try_fit(sample, WEIBULL)
    if fitted is None:
        return np.nan
    return float(-np.log(fitted.sigma) / np.sqrt(fitted.covariance[-1, -1]))


def _binned(sample: Sample) -> Sample:
    if len(sample.low) <= _MOST_ROWS:
        return sample
    step = sample.known.std() / _BINS_PER_DEVIATION
    if not step:
        return sample
    # The two ends of an interval are rounded apart, so that it stays one.
    is_interval = sample.failed_in_interval
    low = np.where(is_interval, np.floor(sample.low / step), np.round(sample.low / step)) * step
    high = np.where(is_interval, np.ceil(sample.high / step), np.round(sample.high / step)) * step
    keys = np.vstack([low, high, sample.covariates.T])
    order = np.lexsort(keys)
    keys = keys[:, order]
    firsts = np.flatnonzero(np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0)))
    count = np.add.reduceat(sample.count[order], firsts)
    return Sample(low=keys[0, firsts], high=keys[1, firsts], count=count, covariates=keys[2:, firsts].T)


def _one_population(sample: Sample) -> tuple[float, Floats] | None:
    """Return the log-likelihood and the slopes of the distribution that fits better."""
    found = []
    for distribution in DISTRIBUTIONS.values():
        if fitted := try_fit(sample, distribution):
            slopes = fitted.beta[1:]
            part = Part(fitted.beta[0], fitted.sigma)
            found.append((one_population_log_likelihood(sample, distribution, part, slopes), slopes))
    return max(found, key=lambda each: each[0], default=None)


def _slopes_to_start_from(sample: Sample, slopes: Floats) -> list[Floats]:
    """One population's slopes follow the share that failed at each stress. Those of the times may differ."""
    if not len(slopes):
        return [slopes]
    failures = sample.take(sample.failed)
    root_count = np.sqrt(failures.count)
    design = np.column_stack([np.ones(len(root_count)), failures.covariates]) * root_count[:, None]
    of_times, *_ = np.linalg.lstsq(design, failures.known * root_count)
    return [slopes, of_times[1:]]


def _ordered_failures(sample: Sample, slopes: Floats) -> tuple[Floats, Floats]:
    """Return their log times at one stress, rising, and their counts."""
    log_time = (sample.known - sample.covariates @ slopes)[sample.failed]
    order = np.argsort(log_time, kind="stable")
    return log_time[order], sample.count[sample.failed][order]


def _part_like(log_time: Floats, count: Floats, distribution: Distribution) -> Part:
    mean = np.average(log_time, weights=count)
    variance = np.average((log_time - mean) ** 2, weights=count)
    sigma = max(np.sqrt(variance / distribution.variance_of_z), _START_SIGMA)
    return Part(float(mean - sigma * distribution.mean_of_z), float(sigma))


def _starts_if_rest_survive(sample: Sample, single_slopes: Floats) -> list[Mixture]:
    starts = []
    for slopes in _slopes_to_start_from(sample, single_slopes):
        log_time, count = _ordered_failures(sample, slopes)
        mostly_over = log_time[np.searchsorted(np.cumsum(count), _STOPPED * count.sum())]
        outlasts = sample.low - sample.covariates @ slopes > mostly_over + np.log(_LEAST_QUIET_RATIO)
        survivors = sample.count[outlasts & ~sample.failed].sum()
        if not survivors:
            continue
        share = count.sum() / (count.sum() + survivors)
        for distribution in DISTRIBUTIONS.values():
            weak = _part_like(log_time, count, distribution)
            starts.append(
                Mixture(distribution=distribution, share=share, weak=weak, rest=None, slopes=slopes)
            )
    return starts


def _starts_if_rest_wear_out(sample: Sample, slopes: Floats) -> list[Mixture]:
    """Split the failures where that leaves the least scatter within the two groups (two means)."""
    log_time, count = _ordered_failures(sample, slopes)
    early = np.cumsum(count)[:-1]
    late = count.sum() - early
    sums = np.cumsum(count * log_time)
    distance = (sums[-1] - sums[:-1]) / late - sums[:-1] / early
    is_allowed = (early >= _FEWEST_WEAK_UNITS) & (distance > np.log(_LEAST_RATIO_OF_MEDIANS))
    is_allowed &= early <= _MOST_SHARE * sample.count.sum()
    if not is_allowed.any():
        return []
    split = 1 + int(np.argmax(np.where(is_allowed, early * late * distance**2, 0.0)))
    share = early[split - 1] / sample.count.sum()
    worn_share = late[split - 1] / (sample.count.sum() - early[split - 1])
    starts = []
    for distribution in DISTRIBUTIONS.values():
        weak = _part_like(log_time[:split], count[:split], distribution)
        sigma = _part_like(log_time[split:], count[split:], distribution).sigma
        # The middle one of the late failures stands at half of the share that has worn out.
        middle = np.average(log_time[split:], weights=count[split:])
        rest = Part(float(middle - sigma * distribution.quantile(worn_share / 2)), sigma)
        starts.append(Mixture(distribution=distribution, share=share, weak=weak, rest=rest, slopes=slopes))
    return starts


def _is_early(mixture: Mixture, sample: Sample) -> Bools:
    """The weak part's long tail may explain the very last failures too, which are not early."""
    is_early = sample.failed & (mixture.chance_of_being_weak(sample) > 0.5)
    if mixture.rest:
        is_early &= sample.low - sample.covariates @ mixture.slopes < mixture.rest.location
    return is_early


def _is_early_and_over(mixture: Mixture, sample: Sample) -> bool:
    def log_life(part: Part, fraction: float) -> float:
        return float(part.location + part.sigma * mixture.distribution.quantile(fraction))

    early = sample.take(_is_early(mixture, sample))
    if mixture.share > _MOST_SHARE or early.failures < _FEWEST_WEAK_UNITS:
        return False
    if len(np.unique(early.high)) == 1:
        return False  # failures that all have one time may only have been found at one readout
    over = log_life(mixture.weak, _STOPPED)
    if over > (sample.known - sample.covariates @ mixture.slopes).max():
        return False
    if mixture.rest is None:
        return True
    is_apart = log_life(mixture.rest, 0.5) - log_life(mixture.weak, 0.5) > np.log(_LEAST_RATIO_OF_MEDIANS)
    return bool(is_apart) and over < log_life(mixture.rest, _WEAR_OUT_BEGINS)
