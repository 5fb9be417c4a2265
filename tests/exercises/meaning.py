"""Whether a mutant means what the worked solution means, without asking the key."""

import copy
from numbers import Integral

import numpy as np


def is_null_vector(v):
    """07.1: parallel to the cross product of the two rows."""
    normal = np.cross([2, 0, -4], [1, 2, 3])
    cosine = v @ normal / np.linalg.norm(v) / np.linalg.norm(normal)
    return abs(cosine) > 0.9999


def is_another_earth(p):
    """07.3"""
    p, truth = p.reshape(3, 3), 0.3 + np.diag([0, 0.3, 0])
    sums = [np.allclose(p.sum(axis), truth.sum(axis), atol=1e-3) for axis in (0, 1)]
    far = np.abs(p - truth).max() > 0.0999
    return all(sums) and abs(p[1, 1] - 0.6) < 1e-3 and p.min() > 0 and far


def fools_least_squares(c):
    """12.3"""
    (slope, _), covariance = np.polyfit(np.arange(5), c, 1, cov=True)
    return np.allclose([slope / 10, covariance[0, 0] ** 0.5], 1, atol=0.02)


# A `Rule` has many right answers, so its question is stated here a second time.
RIGHT_ANSWERS = {
    "07.1": is_null_vector,
    "07.3": is_another_earth,
    "12.3": fools_least_squares,
}


def solved_for_first_entries(F):
    """06.5: each row says the same after division by its first entry."""
    if F.shape != (4, 8):
        return F
    firsts = F[np.arange(4), np.argmax(F != 0, axis=1)]
    firsts[2:] = abs(firsts[2:])  # The question asks for west minus east.
    return F / firsts[:, None]


# Where many results of a function mean the same, this takes them all to one.
SAME_MEANING = {"06.5": solved_for_first_entries}


def numbers_in(result):
    return np.squeeze(np.asarray(getattr(result, "parameters", result), dtype=float))


def same_value(mutant, solution, tolerance):
    a, b = numbers_in(mutant), numbers_in(solution)
    noise = 1e-9 + 1e-2 * tolerance * np.abs(b).max()
    return a.shape == b.shape and np.allclose(a, b, tolerance, noise)


def result_of(function, case):
    """The finite numbers that a call gives, or None."""
    try:
        result = numbers_in(function(*copy.deepcopy(case)))
    except Exception:
        return None
    return result if result.size and np.isfinite(result).all() else None


def scaled(case, factor, only=None):
    return [
        factor * value
        if only in (None, place)
        and np.asarray(value).dtype.kind == "f"
        and not isinstance(value, list | tuple)
        else value
        for place, value in enumerate(case)
    ]


def shortened(value, length):
    """An array without the last entry of each axis that has this length."""
    if not isinstance(value, np.ndarray):
        return value
    return value[tuple(slice(-1 if n == length else None) for n in value.shape)]


def neighbours_of(case):
    """Arguments like these, in sizes and scales that the key may never draw."""
    lengths = {n for value in case for n in getattr(value, "shape", ()) if n > 1}
    for length in sorted(lengths):
        yield [shortened(value, length) for value in case]
    for place, value in enumerate(case):
        if isinstance(value, Integral):
            yield [*case[:place], value + 1, *case[place + 1 :]]
        else:
            yield scaled(case, 0.83, place)


def probes_for(solution, inputs, count):
    """Pairs of arguments that no check uses, and what the solution makes of them."""
    cases = [inputs(np.random.default_rng(1000 + seed)) for seed in range(count)]
    neighbours = [near for case in cases[:4] for near in neighbours_of(case)]
    for case in cases + neighbours:
        # A neighbour may be ill posed. Then rounding decides, and it proves nothing.
        result, again = (result_of(solution, scaled(case, f)) for f in (1, 1 + 1e-11))
        if result is not None and again is not None and same_value(again, result, 1e-6):
            yield case, result


def same_function(mutant, probes):
    results = ((result_of(mutant, case), right) for case, right in probes)
    return all(a is not None and same_value(a, b, 0.003) for a, b in results)
