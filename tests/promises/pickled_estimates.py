"""Estimates of every kind. Run on a release's code, this writes them out pickled."""

import inspect
import pickle
import sys
from operator import attrgetter, methodcaller

import numpy as np

import geoinv_helpers as gi

ATTRIBUTES = """
    parameters predicted residuals dof has_freedom multipliers inverse resolution
    data_resolution variance_factor covariance std rescaled_covariance rescaled_std
"""
METHODS = ["bias", "mean_squared_error"]

rng = np.random.default_rng(0)
A, y = rng.normal(size=(9, 4)), rng.normal(size=9)
true, prior = rng.normal(size=(2, 4))
L = np.diff(np.eye(4), axis=0)
F, h = np.array([[1.0, 1, 0, 0], [0, 2, 0, -1]]), np.array([1.0, 0.5])
sigma = np.linspace(0.1, 0.5, 9)
distance = np.abs(np.subtract.outer(range(9), range(9)))
NOISES = {
    "no noise stated": {},
    "one sigma": {"sigma": 0.3},
    "a sigma for each datum": {"sigma": sigma},
    "a covariance": {"noise_covariance": np.outer(sigma, sigma) * 0.6**distance},
}


def every_estimate():
    """Pairs of a name and a new estimate."""
    yield "minimum_norm", gi.minimum_norm(A[:3], y[:3])
    yield "minimum_norm with L", gi.minimum_norm(A[:3], y[:3], L=L, prior=prior)
    yield "minimum_norm of a tall A", gi.minimum_norm(A, y)
    yield "no degrees of freedom", gi.least_squares(A[:4], y[:4], sigma=0.3)
    yield "mixed units", gi.tikhonov(A * [1e-9, 1, 1, 1e2], y, 0.5, sigma=sigma)
    for stated, noise in NOISES.items():
        spectrum = gi.Spectrum(A, **noise)
        estimates = {
            "least_squares": gi.least_squares(A, y, **noise),
            "exact constraints": gi.constrained_least_squares(A, y, F, h, **noise),
            "soft constraints": gi.constrained_least_squares(
                A, y, F, h, weight=3, **noise
            ),
            "truncated_svd": gi.truncated_svd(A, y, 2, **noise),
            "tikhonov": gi.tikhonov(A, y, 0.5, **noise),
            "tikhonov with L": gi.tikhonov(A, y, 0.5, L=L, prior=prior, **noise),
            "Spectrum.tikhonov": spectrum.tikhonov(y, 2, prior=prior),
            "Spectrum.truncated_svd": spectrum.truncated_svd(y, 3),
        }
        if "F" in inspect.signature(gi.tikhonov).parameters:  # not in 569bd3b
            estimates["tikhonov with F"] = gi.tikhonov(A, y, 2, L=L, F=F, h=h, **noise)
        for name, estimate in estimates.items():
            yield f"{name}, {stated}", estimate


def readings_of(estimate):
    """All that an estimate tells. What it refuses to tell is given as ValueError."""
    names = [name for name in ATTRIBUTES.split() if name in dir(estimate)]
    readers = {name: attrgetter(name) for name in names}
    readers |= {name: methodcaller(name, true) for name in METHODS}
    readings = {}
    for name, read in readers.items():
        try:
            readings[name] = read(estimate)
        except ValueError:
            readings[name] = ValueError
    return readings


def record(estimate):
    """Reading an attribute caches it, so the second pickle holds more."""
    unread = pickle.dumps(estimate)
    readings, table = readings_of(estimate), repr(estimate)
    cached = pickle.dumps(estimate)
    return {"unread": unread, "cached": cached, "readings": readings, "table": table}


if __name__ == "__main__":
    records = {name: record(estimate) for name, estimate in every_estimate()}
    pickle.dump(records, sys.stdout.buffer)
