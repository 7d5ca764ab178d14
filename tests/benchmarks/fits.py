"""Fits in this process. A peer's time counts only if its log-likelihood agrees with ours."""

import time
from functools import partial

import numpy as np
import pandas as pd

import qualify
from qualify.engine.evaluate import evaluate
from qualify.read.dossier import read_dossier
from qualify.read.files import open_folder
from qualify.stats.acceleration import inverse_kt
from qualify.stats.life import paired, pivots, simulation
from tests.benchmarks.data import write_readings

KEPT_ANSWERS = (simulation._kept_refits, pivots._sigma_ratios, paired._chi_squares)
"""A repeat would only look these up."""


def timed(work):
    """Return the answer, and the best time of as many runs as fit in two seconds, and at least two."""
    seconds = []
    while len(seconds) < 2 or sum(seconds[1:]) < 2:
        for kept in KEPT_ANSWERS:
            kept.cache_clear()
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return answer, min(seconds)


def lives(units, distribution, stresses):
    """Return lives of which 40 % are censored, and the stresses by the names that `fit_life` gives them."""
    random = np.random.default_rng(units)
    levels = {
        "temperature_c": random.choice([70.0, 85.0, 100.0], units),
        "current_a": random.choice([0.06, 0.1], units),
    }
    levels = dict(list(levels.items())[:stresses])
    z = random.normal(size=units) if distribution == "lognormal" else np.log(random.exponential(size=units))
    hours = np.exp(9 + 0.6 * z + covariates(levels, units) @ [0.5, 2.0][:stresses])
    end = np.quantile(hours, 0.6)
    return np.minimum(hours, end), hours <= end, levels


def covariates(levels, units):
    """Centred, which the peers' optimisers need."""
    columns = [
        inverse_kt(values) if name == "temperature_c" else -np.log(values) for name, values in levels.items()
    ]
    return np.array([column - column.mean() for column in columns]).reshape(-1, units).T


def surpyval_fit(hours, failed, distribution, x):
    import surpyval

    family = {"lognormal": surpyval.LogNormal, "weibull": surpyval.Weibull}[distribution]
    return surpyval.AFT(family).fit(hours, x, c=1 - failed) if x.size else family.fit(hours, c=1 - failed)


def lifelines_fit(hours, failed, distribution, x):
    import lifelines

    name = {"lognormal": "LogNormal", "weibull": "Weibull"}[distribution]
    if not x.size:
        return getattr(lifelines, f"{name}Fitter")().fit(hours, failed).log_likelihood_
    frame = pd.DataFrame(x).add_prefix("x").assign(hours=hours, failed=failed)
    return getattr(lifelines, f"{name}AFTFitter")().fit(frame, "hours", "failed").log_likelihood_


def reliability_fit(hours, failed, distribution, x):
    from reliability import Fitters

    fitter = {"lognormal": Fitters.Fit_Lognormal_2P, "weibull": Fitters.Fit_Weibull_2P}[distribution]
    return fitter(hours[failed], hours[~failed], show_probability_plot=False, print_results=False).loglik


def predictr_fit(hours, failed, distribution, x):
    import predictr

    analysis = predictr.Analysis(df=hours[failed].tolist(), ds=hours[~failed].tolist(), dist=distribution)
    analysis.mle()
    return analysis.loglik


REGRESSIONS = {"SurPyval": lambda *data: surpyval_fit(*data).log_likelihood, "lifelines": lifelines_fit}
PEERS = REGRESSIONS | {"reliability": reliability_fit, "predictr": predictr_fit}


def row(work, ours, peers, goal, against="SurPyval"):
    """Time ours and each peer; each returns a log-likelihood."""
    wanted, own_s = timed(ours)
    ratios = {}
    shown = []
    for name, peer in peers.items():
        found, seconds = timed(peer)
        if abs(found - wanted) <= 1e-3 + 1e-7 * abs(wanted):
            ratios[name] = seconds / own_s
            shown.append(f"{name} {ratios[name]:,.1f}")
        else:
            shown.append(f"{name}: log-likelihood off by {found - wanted:.2g}")
    reached = ratios.get(against, 0) if against in peers else min(ratios.values(), default=0)
    is_met = reached >= goal and min(ratios.values()) > 1
    return [
        work,
        f"{own_s * 1e3:,.2f} ms",
        ", ".join(shown),
        f"{goal} × {against}",
        "met" if is_met else "**missed**",
    ]


def fit_row(units, distribution, stresses, goal, against="SurPyval"):
    hours, failed, levels = lives(units, distribution, stresses)
    data = hours, failed, distribution, covariates(levels, units)
    terms = {0: "", 1: ", Arrhenius", 2: ", Arrhenius and current"}[stresses]
    work = f"{distribution}{terms}, {units:,} units"
    peers = {name: partial(peer, *data) for name, peer in (REGRESSIONS if stresses else PEERS).items()}
    return row(
        work,
        lambda: qualify.fit_life(hours, failed, distribution, **levels).log_likelihood,
        peers,
        goal,
        against,
    )


def limits_row(distribution):
    hours, failed, _ = lives(30, distribution, 0)

    def ours():
        fit = qualify.fit_life(hours, failed, distribution)
        for level in (0.6, 0.9):
            fit.limits("sigma", confidence=level)
            for fraction in (0.5, 0.01):
                fit.life_h(fraction, confidence=level)
            for years in (5, 10, 20):
                fit.failure_rate_fit(8760 * years, confidence=level)
        return fit.log_likelihood

    def theirs():
        fit = surpyval_fit(hours, failed, distribution, np.empty(0))
        fit.cb([3000.0], on="hf", alpha_ci=0.1, bound="upper", method="bootstrap", random_state=0)
        return fit.log_likelihood

    return row(
        f"all limits against one bootstrap limit, {distribution}, 30 units", ours, {"SurPyval": theirs}, 20
    )


def drift_rows(folder):
    """Both sides start from readings in memory, and then both from the same CSV file."""
    import surpyval
    from surpyval.degradation import DegradationAnalysis

    dossier = write_readings(folder / "drift", 10_000, for_prediction_only=True)

    def read():
        frame = pd.read_csv(dossier.with_name("readings.csv"))
        unit = pd.factorize(frame["unit"])[0]  # it is far slower on serials as text
        return frame["time (h)"].to_numpy(float), frame["Ith (mA)"].to_numpy(), unit

    def theirs(arrays):
        found = DegradationAnalysis.fit(*arrays, threshold=45.0, distribution=surpyval.LogNormal)
        return found.life_model.log_likelihood

    inputs = read_dossier(*open_folder(dossier, None, {}))
    arrays = read()
    yield row(
        "drift to life distribution, 10,000 units of 50 readings",
        lambda: evaluate(inputs).result.wear_out[0].log_likelihood,
        {"SurPyval": lambda: theirs(arrays)},
        30,
    )
    yield row(
        "the same, from a CSV file",
        lambda: qualify.evaluate(dossier).wear_out[0].log_likelihood,
        {"SurPyval": lambda: theirs(read())},
        30,
    )


def rows(folder):
    yield ["work", "qualify", "times as fast as", "goal", ""]
    both = ("lognormal", "weibull")
    yield from (fit_row(30, name, 0, 20) for name in both)
    yield from (fit_row(100_000, name, 0, 8, "the fastest") for name in both)
    for units, goal in ((200, 50), (100_000, 30)):
        yield from (fit_row(units, name, stresses, goal) for stresses in (1, 2) for name in both)
    yield from map(limits_row, both)
    yield from drift_rows(folder)
