"""Counting failures: constant rates, sampling plans, and the classical confidence coefficients."""

import numpy as np
from scipy import special


def random_coefficient(failures: int, confidence: float) -> float:
    """Return χ²(2r + 2) / 2: the upper limit on the expected number of failures."""
    return float(special.gammaincinv(failures + 1, confidence))


def random_lower_coefficient(failures: int, confidence: float) -> float:
    """Return χ²(2r) / 2: the lower limit on the expected number of failures."""
    return float(special.gammaincinv(failures, 1 - confidence)) if failures else 0.0


def median_coefficient(units: int, confidence: float) -> float:
    """Return exp(t / √n): raised to sigma, it is the factor between a median and its limit."""
    return float(np.exp(special.stdtrit(units - 1, confidence) / np.sqrt(units)))


def sigma_upper_coefficient(units: int, confidence: float) -> float:
    """Return √((n - 1) / χ²), which takes the n - 1 estimate of sigma to its upper limit."""
    return float(np.sqrt((units - 1) / special.chdtri(units - 1, confidence)))


COEFFICIENTS = {
    "median": median_coefficient,
    "sigma_upper": sigma_upper_coefficient,
    "sigma_lower": lambda units, confidence: sigma_upper_coefficient(units, 1 - confidence),
    "random": random_coefficient,
}


def ltpd_sample_size(defective: float, accept: int, confidence: float) -> int:
    """Return the least sample that rejects a lot with this fraction defective, by the binomial."""
    too_few, enough = accept, int((random_coefficient(accept, confidence) + 1) / defective) + accept + 1
    while enough - too_few > 1:
        units = (too_few + enough) // 2
        if special.betainc(accept + 1, units - accept, defective) >= confidence - 1e-12:
            enough = units
        else:
            too_few = units
    return enough


def ltpd_accept_number(defective: float, units: int, confidence: float) -> int:
    """Return the most failures with which a sample still shows the LTPD; -1 if it is too small for any."""
    failures = np.arange(min(units, int(units * defective) + 2))
    return int((special.betainc(failures + 1, units - failures, defective) >= confidence - 1e-12).sum()) - 1
