"""How often the limits from lifetimes cover the truth. Run with `make calibration`; it takes a while.

Every sample goes through the same engine as a dossier does. Wald's limits on the same fits stand beside ours.
"""

import argparse
import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from qualify.engine.context import Context
from qualify.engine.evidence.dataset import Dataset
from qualify.engine.prediction.models import model_for
from qualify.engine.prediction.wear_out import first_fit
from qualify.read.rulesets.load import built_in
from qualify.schema.dossier.dossier import Dossier
from qualify.schema.records import Lifetimes, Records
from qualify.stats.acceleration import exposure_h, inverse_kt
from qualify.stats.errors import NotEstimableError
from qualify.stats.life.distributions import DISTRIBUTIONS
from qualify.stats.life.worst_case import cases_of

LEVELS = np.array([0.6, 0.9])
FIGURES = ("median", "1 % life", "sigma", "rate at the 1 % life")
WORSE_WAY = np.array([-1, -1, 1, 1])
"""For each figure: a life is judged on its lower limit, and the others on their upper."""
MANY_SAMPLES = 10_000
"""With this many, chance is allowed no share of a miss."""
GRADIENT_STEP = 1e-6
LOCATION = np.log(1e5)
SIGMA = 0.5
ENERGY_EV = 0.5
USE_C = 40.0
STEP_ENDS_H = np.array([1500.0, 3000.0, 4500.0])
STEPS = [{"duration": "1500 h", "temperature": f"{celsius} °C"} for celsius in (85, 105, 125)]


def factor(celsius):
    return np.exp(ENERGY_EV * (inverse_kt(np.array(USE_C)) - inverse_kt(np.asarray(celsius, float))))


def lives_h(random, distribution, units):
    return np.exp(LOCATION + SIGMA * distribution.quantile(random.random(units)))


def table(life_h, failed=None, last_good_h=None, serials=None, celsius=None):
    rows = len(life_h)
    return Records(
        lifetimes=Lifetimes(
            serials=serials or [None] * rows,
            life_h=life_h,
            last_good_h=np.full(rows, np.nan) if last_good_h is None else last_good_h,
            failed=np.ones(rows, bool) if failed is None else failed,
            count=np.ones(rows),
            stress={} if celsius is None else {"temperature_c": celsius},
        )
    )


def complete(units, random, distribution):
    return table(lives_h(random, distribution, units))


def censored(units, expected, random, distribution):
    life_h = lives_h(random, distribution, units)
    end_h = np.exp(LOCATION + SIGMA * distribution.quantile(expected / units))
    return table(np.minimum(life_h, end_h), life_h <= end_h)


def read_out(random, distribution):
    life_h = lives_h(random, distribution, 32)
    readouts_h = np.linspace(0, np.exp(LOCATION + SIGMA * distribution.quantile(0.5)), 9)
    after = np.searchsorted(readouts_h, life_h)
    failed = after < len(readouts_h)
    return table(readouts_h[np.minimum(after, 8)], failed, np.where(failed, readouts_h[after - 1], np.nan))


def three_temperatures(random, distribution):
    celsius = np.repeat([85.0, 105.0, 125.0], 15)
    life_h = lives_h(random, distribution, 45) / factor(celsius)
    return table(np.minimum(life_h, 6000.0), life_h <= 6000, celsius=celsius)


def paired(random, distribution):
    celsius = np.repeat([60.0, 70.0, 80.0], 20)
    z = np.sqrt(0.65) * np.tile(random.normal(size=20), 3) + np.sqrt(0.35) * random.normal(size=60)
    life_h = np.exp(LOCATION + SIGMA * distribution.quantile(special.ndtr(z))) / factor(celsius)
    return table(life_h, serials=[str(unit) for unit in range(20)] * 3, celsius=celsius)


def step_failures(random, distribution):
    clock_h = np.append(0.0, STEP_ENDS_H)
    exposed_h = exposure_h(clock_h, STEP_ENDS_H, factor([85, 105, 125]))
    life_h = lives_h(random, distribution, 40)
    return table(np.interp(life_h, exposed_h, clock_h), life_h <= exposed_h[-1])


@dataclass(frozen=True)
class Design:
    name: str
    distribution: str
    sample: Callable
    samples: int = 2000
    band: tuple[float, float] = (-3, 7)
    """The points by which coverage may lie under and over nominal."""
    has_steps: bool = False

    def dossier(self):
        test = {"stress": {"temperature": f"{USE_C} °C"}}
        if self.has_steps:
            test = {"steps": STEPS, "measured_at": "25 °C"}
        return Dossier.model_validate(
            {
                "format": 1,
                "title": self.name,
                "ruleset": "iec-tr-62572-2",
                "device": {"part_number": "constructed", "kind": "laser_diode"},
                "use": {"temperature": f"{USE_C} °C"},
                "tests": [{"id": "test", "kind": "accelerated", **test}],
                "wear_out": [{"name": "laser"}],
            }
        )


BOTH = ("lognormal", "weibull")
DESIGNS = [
    *(
        Design(
            f"complete, {units} units",
            name,
            partial(complete, units),
            MANY_SAMPLES if name == "lognormal" else 2000,
            (-2, 2),
        )
        for units in (8, 25)
        for name in BOTH
    ),
    *(Design("10 of 32 expected to fail", name, partial(censored, 32, 10)) for name in BOTH),
    *(Design("10 of 200 expected to fail", name, partial(censored, 200, 10)) for name in BOTH),
    *(Design("3 temperatures of 15 units, time-censored", name, three_temperatures) for name in BOTH),
    Design("the same 20 units at 3 temperatures", "lognormal", paired),
    Design("8 readouts, 16 of 32 expected to fail", "lognormal", read_out),
    Design("3 steps, failure times of 40 units", "lognormal", step_failures, has_steps=True),
]


def wald_covers(fit, age_h, truth):
    """The delta method on the logarithm of each figure, as general packages do it."""
    distribution = fit.population.distribution
    estimates = fit.regression.estimates

    def log_figures(point):
        location, log_sigma = point
        sigma = np.exp(log_sigma)
        log_lives = location + sigma * distribution.quantile([0.5, 0.01])
        rate = hazard_fit(distribution, np.array((np.log(age_h) - location) / sigma), sigma, age_h)
        return np.array([*log_lives, log_sigma, np.log(rate + 1e-300)])

    point = np.array([estimates.beta[0], np.log(estimates.sigma)])
    steps = GRADIENT_STEP * np.eye(2)
    rises = np.array([log_figures(point + step) - log_figures(point - step) for step in steps])
    gradient = rises / (2 * GRADIENT_STEP)
    covariance = estimates.covariance[np.ix_([0, -1], [0, -1])]
    error = np.sqrt(np.einsum("if,ij,jf->f", gradient, covariance, gradient))
    flattery = (np.log(truth) - log_figures(point)) * WORSE_WAY
    return flattery <= np.outer(special.ndtri(LEVELS), error)


def ours_covers(population, age_h, truth):
    limits = [
        population.life_h(0.5, LEVELS).lower,
        population.life_h(0.01, LEVELS).lower,
        population.sigma_with_limits(LEVELS).upper,
        population.hazard_fit(age_h, LEVELS).upper,
    ]
    return (truth - np.column_stack(limits)) * WORSE_WAY <= 0


def hazard_fit(distribution, z, sigma, age_h):
    return -distribution.log_survival(z).slope / sigma / age_h * 1e9


def fit_of(dossier, records, distribution):
    context = Context(dossier, built_in(dossier.ruleset))
    (test,) = dossier.tests
    (entry,) = dossier.wear_out
    model = model_for(entry)
    specification = model.specification(context, entry, [Dataset(test, records, set())])
    return first_fit(context, model, specification, model.evidence(context, specification), distribution)


def covers(design, seeds):
    """Return, for each sample with limits, whether ours and Wald's cover: (sample, method, level, figure)."""
    distribution = DISTRIBUTIONS[design.distribution]
    dossier = design.dossier()
    median_h, age_h = np.exp(LOCATION + SIGMA * distribution.quantile([0.5, 0.01]))
    rate_fit = hazard_fit(distribution, distribution.quantile(0.01), SIGMA, age_h)
    truth = np.array([median_h, age_h, SIGMA, rate_fit])
    design_seed = zlib.crc32((design.name + design.distribution).encode())
    found = []
    for seed in seeds:
        random = np.random.default_rng([design_seed, seed])
        try:
            fit = fit_of(dossier, design.sample(random, distribution), distribution)
        except NotEstimableError:
            continue
        if any(case.draws for case in cases_of(fit.population)):
            found.append([ours_covers(fit.population, age_h, truth), wald_covers(fit, age_h, truth)])
    return np.array(found).reshape(-1, 2, len(LEVELS), len(FIGURES))


def rows_of(design, hits):
    """Yield a row for each level, with any coverage that misses its goal in bold."""
    ours, wald = 100 * hits.mean(axis=0)
    most_under, most_over = design.band
    names = [design.name, design.distribution, f"{len(hits):,}"]
    for level, our_row, wald_row in zip(100 * LEVELS, ours, wald, strict=True):
        allowance = 0.0
        if design.samples < MANY_SAMPLES:
            allowance = 2 * np.sqrt(level * (100 - level) / len(hits))  # two standard errors
        cells = []
        for coverage, wald_coverage in zip(our_row, wald_row, strict=True):
            shown = f"{coverage:.1f}"
            if not most_under - allowance <= coverage - level <= most_over + allowance:
                shown = f"**{shown}**"
            cells.append(f"{shown} ({wald_coverage:.0f})")
        yield "| " + " | ".join([*names, f"{level:.0f} %", *cells]) + " |"
        names = ["", "", ""]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the designs whose names hold one of these")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    print("| design | distribution | samples | nominal | " + " | ".join(FIGURES) + " |\n" + "|---" * 8 + "|")
    with ProcessPoolExecutor(options.workers) as pool:
        for design in DESIGNS:
            if any(word in design.name for word in options.words or [""]):
                parts = pool.map(partial(covers, design), np.array_split(np.arange(design.samples), 20))
                print("\n".join(rows_of(design, np.concatenate(list(parts)))), flush=True)


if __name__ == "__main__":
    main()
