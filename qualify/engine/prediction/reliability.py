"""The device as a whole: its mechanisms and its random rate together.

They are competing risks, taken to be independent, so failure rates add and survival fractions multiply
(NIST 8.1.8.1). The limit of a sum of rates is the sum of their limits, which errs on the safe side.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise
from operator import add

import numpy as np

from qualify.engine.estimates import ConfidenceLevels
from qualify.engine.prediction.models.protocol import Goal
from qualify.engine.prediction.random_failures.rate import RandomRate
from qualify.engine.prediction.wear_out import Mechanism
from qualify.schema.result.prediction import Estimate, FailureRate, ServiceLife
from qualify.schema.units import HOURS_PER_YEAR
from qualify.stats.life.competing import life_of_any_h
from qualify.stats.life.distributions import WEIBULL
from qualify.stats.life.mean import mean_life_of_any_h
from qualify.stats.life.population import FIT_HOURS, Population
from qualify.stats.limits import BoundedEstimate

_EARLIEST_PEAK_H = 24.0
"""The peak rate is looked for from the first day on: a Weibull rate with a shape under 1 has none at zero."""
_AGES_SEARCHED_FOR_PEAK = 400
"""Evenly spaced in log age, they lie about 2 % apart over a service life of 25 years."""
_WHOLE_YEARS_SLACK = 1e-9
"""Keeps rounding from adding a last year of no length to a service life of whole years."""


@dataclass(frozen=True)
class Reliability:
    """A figure that cannot be estimated is NaN throughout."""

    mechanisms: list[Mechanism]
    random: RandomRate | None
    levels: ConfidenceLevels
    _averages_fit: dict[tuple[float, float], BoundedEstimate] = field(
        default_factory=dict, init=False, compare=False
    )
    """By the two ages. Each requirement on a rate asks for those of every year."""

    @property
    def populations(self) -> list[Population]:
        """Those of all mechanisms, or none: a sum that left a mechanism out would flatter."""
        fitted = [mechanism.fit.population for mechanism in self.mechanisms if mechanism.fit]
        if len(fitted) < len(self.mechanisms):
            return []
        return fitted

    @property
    def unknown(self) -> BoundedEstimate:
        return BoundedEstimate.of(np.nan, None, self.levels.fractions)

    @property
    def random_fit(self) -> BoundedEstimate:
        return self.random.fit if self.random else self.unknown

    @property
    def life_limits_are_shuffled(self) -> bool:
        """Whether the limits of `life_h` pair the draws of several mechanisms in a pseudo-random order."""
        return len(self.populations) > 1 and all(population.draws for population in self.populations)

    @property
    def has_constant_rate(self) -> bool:
        """Whether every life is exponential. Then only rounding would make one age worse than another."""
        are_exponential = [each.distribution is WEIBULL and each.sigma == 1 for each in self.populations]
        return bool(are_exponential) and all(are_exponential)

    def with_estimates_only(self) -> "Reliability":
        """Return the mechanisms that have estimates, and the random rate if it rests on a failure."""
        mechanisms = [each for each in self.mechanisms if each.fit and each.fit.population.has_estimate]
        random = None
        if self.random and self.random.result.failures:
            random = self.random
        return Reliability(mechanisms, random, self.levels)

    def remedy(self, goal: Goal) -> str:
        """Return what would let the mechanisms that have no estimate show more."""
        fits = [each.fit for each in self.mechanisms if each.fit and not each.fit.population.has_estimate]
        return " ".join(dict.fromkeys(fit.remedy(goal) for fit in fits)).strip()

    def hazard_fit(self, age_h: float) -> BoundedEstimate:
        """Return the wear-out rate at an age: Σ f(t) / S(t)."""
        return self._summed(lambda population: population.hazard_fit(age_h, self.levels.fractions))

    def average_fit(self, from_h: float, to_h: float) -> BoundedEstimate:
        """Return the mean wear-out rate between two ages: Σ (ln S(t₁) - ln S(t₂)) / (t₂ - t₁)."""
        ages_h = (from_h, to_h)
        if ages_h not in self._averages_fit:
            levels = self.levels.fractions
            self._averages_fit[ages_h] = self._summed(lambda each: each.average_fit(from_h, to_h, levels))
        return self._averages_fit[ages_h]

    def yearly_fit(self, service_life_h: float) -> list[BoundedEstimate]:
        """Return the mean wear-out rate in each year of service."""
        return [self.average_fit(from_h, to_h) for from_h, to_h in years_of_service_h(service_life_h)]

    def percent_failed(self, age_h: float) -> BoundedEstimate:
        """Return the share that has worn out by an age: 1 - exp(-mean rate × age)."""
        return self.average_fit(0.0, age_h).mapped(lambda fit: -100 * np.expm1(-fit * age_h / FIT_HOURS))

    def life_h(self, fraction: float) -> BoundedEstimate:
        """Return the age by which `fraction` has worn out, of whichever mechanism."""
        if not self.populations:
            return self.unknown
        median_h = self.mechanisms[0].result.median_life_h
        if len(self.mechanisms) == 1 and fraction == 0.5 and median_h:
            return _as_figure(median_h)  # the Result's, which may rest on a printed coefficient
        return life_of_any_h(self.populations, fraction, self.levels.fractions)

    def mean_life_h(self) -> BoundedEstimate:
        """Return the mean age at wear-out, of whichever mechanism."""
        if not self.populations:
            return self.unknown
        return mean_life_of_any_h(self.populations, self.levels.fractions)

    def failure_rate(self, age_h: float) -> FailureRate:
        wear_out = self.hazard_fit(age_h)
        return FailureRate(
            years=age_h / HOURS_PER_YEAR,
            wear_out_fit=self._rate_if_known(wear_out),
            total_fit=self._rate_if_known(wear_out + self.random_fit),
        )

    def service_life(self, service_life_h: float) -> ServiceLife:
        ages_h = np.geomspace(min(_EARLIEST_PEAK_H, service_life_h), service_life_h, _AGES_SEARCHED_FOR_PEAK)
        rates_fit = sum(population.hazards_fit(ages_h) for population in self.populations)
        peak_h = float(ages_h[np.argmax(rates_fit)])
        if self.has_constant_rate or np.isnan(rates_fit).all():
            peak_h = service_life_h
        return ServiceLife(
            years=service_life_h / HOURS_PER_YEAR,
            fraction_failed_percent=self.levels.estimate(self.percent_failed(service_life_h)),
            average_wear_out_fit=self.levels.estimate(self.average_fit(0.0, service_life_h)),
            peak_wear_out_fit=self.levels.estimate(self.hazard_fit(peak_h)),
            peak_at_years=peak_h / HOURS_PER_YEAR,
        )

    def _summed(self, rate_of: Callable[[Population], BoundedEstimate]) -> BoundedEstimate:
        if not self.populations:
            return self.unknown
        return reduce(add, map(rate_of, self.populations))

    def _rate_if_known(self, rate: BoundedEstimate) -> Estimate | None:
        if np.isnan(rate.estimate) and np.isnan(rate.upper).all():
            return None
        return self.levels.estimate(rate)


def years_of_service_h(service_life_h: float) -> list[tuple[float, float]]:
    """Return the ages at which each year starts and ends. The last may be short."""
    starts_h = np.arange(0.0, service_life_h * (1 - _WHOLE_YEARS_SLACK), HOURS_PER_YEAR)
    return list(pairwise([*starts_h, service_life_h]))


def _as_figure(estimate: Estimate) -> BoundedEstimate:
    """Undo `ConfidenceLevels.estimate`: None becomes NaN."""
    return BoundedEstimate(
        np.nan if estimate.estimate is None else estimate.estimate,
        lower=np.array(list(estimate.lower.values()), dtype=float),
        upper=np.array(list(estimate.upper.values()), dtype=float),
    )
