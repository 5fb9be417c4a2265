"""Score the four rules for choosing μ on synthetic problems with known answers.

    python benchmarks/choose_mu.py [--seed 0] [--draws 25] [--small] [--stated 1]

A case's score is ‖p̂ − p‖ at the chosen μ, divided by the least ‖p̂ − p‖ at any μ.
Prints Markdown tables, and fails if the default rule misses its targets.
"""

import argparse
import functools
import itertools
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import hankel1

import geoinv_helpers as gi

Array = NDArray[Any]
Builder = Callable[[int, int], Array]

METHODS = ("robust_gcv", "gcv", "lcurve", "discrepancy")
RULES = (*(f"`{m}`" for m in METHODS), "default, σ not stated", "Lukas, no safeguards")
NOISE_LEVELS = (0.001, 0.01, 0.05)  # σ as a share of the RMS of the exact data
SHAPES = ((80, 40), (50, 50), (30, 60))  # (N, M)
FEW_DATA = ((12, 8), (12, 40), (20, 20), (24, 45))
ORDERS = (0, 1)  # of the differences in L


def centres(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


def midpoint_rule(kernel: Callable[[Array, Array], Array]) -> Builder:
    """Discretise y(x) = ∫ kernel(x, t) p(t) dt, with x and t from 0 to 1."""
    return lambda N, M: kernel(centres(N)[:, None], centres(M)) / M


def line_of_mass(depth: float) -> Builder:
    return lambda N, M: gi.line_mass_matrix(
        20 * centres(N), np.linspace(0, 20, M + 1), depth
    )


def vertical_seismic(N: int, M: int) -> Array:
    return gi.layer_matrix(np.arange(1, N + 1) / N, np.linspace(0, 1, M + 1))


def abel(N: int, M: int) -> Array:
    """The exact integral of 1 / √(x − t) over each segment with t < x."""
    reach = np.arange(1, N + 1)[:, None] / N - np.linspace(0, 1, M + 1)
    return -2 * np.diff(np.sqrt(np.maximum(reach, 0)), axis=1)


def vertical_dipoles(x: Array, t: Array, depth: float = 0.1) -> Any:
    return (2 * depth**2 - (x - t) ** 2) / ((x - t) ** 2 + depth**2) ** 2.5


def baart(x: Array, t: Array) -> Any:
    return np.exp(np.pi / 2 * x * np.cos(np.pi * t))


def shaw(x: Array, t: Array) -> Any:
    x, t = np.pi * (x - 0.5), np.pi * (t - 0.5)
    return ((np.cos(x) + np.cos(t)) * np.sinc(np.sin(x) + np.sin(t))) ** 2


def phillips(x: Array, t: Array) -> Any:
    return np.where(abs(x - t) < 0.25, 1 + np.cos(4 * np.pi * (x - t)), 0)


def heat(x: Array, t: Array) -> Any:
    delay = np.maximum(x - t, 1e-9)
    return delay**-1.5 * np.exp(-1 / (4 * delay))


def sounding(N: int, M: int) -> Any:
    """A Schlumberger sounding, linearised about an Earth of four layers.

    Entries are d ln(apparent resistivity) / d ln(resistivity), by differences.
    """
    spacings, bases = np.geomspace(3, 1e4, N), np.geomspace(1, 1e4, M - 1)  # m
    thicknesses = np.diff(bases, prepend=0)
    earth = np.log([100, 7, 800, 20])[np.searchsorted([2, 200, 4000], [*bases, 1e9])]
    # The Hankel transform, along a complex path on which it does not oscillate.
    k = np.exp(np.arange(np.log(1e-13), np.log(20), 0.2) + 1j * np.pi / 4)
    weights = 0.2 * np.outer(spacings, k) ** 2 * hankel1(1, np.outer(spacings, k))

    def response(log_resistivity: Array) -> Any:
        *layers, transform = np.exp(log_resistivity)
        for rho, thickness in zip(layers[::-1], thicknesses[::-1], strict=True):
            t = np.tanh(k * thickness)
            transform = (transform + rho * t) / (1 + transform * t / rho)
        return np.log((weights @ transform).real)

    steps = 1e-3 * np.eye(M)
    return np.array([response(earth + d) - response(earth - d) for d in steps]).T / 2e-3


PROFILE_KERNELS: dict[str, Builder] = {
    "line of mass, 0.3 km deep": line_of_mass(0.3),
    "line of mass, 1 km deep": line_of_mass(1),
    "line of mass, 4 km deep": line_of_mass(4),
    "vertical seismic": vertical_seismic,
    "Gaussian blur": midpoint_rule(lambda x, t: np.exp(-(((x - t) / 0.05) ** 2) / 2)),
    "second derivative": midpoint_rule(lambda x, t: np.minimum(x, t) - x * t),
    "heat conduction": midpoint_rule(heat),
    "exponential decay": midpoint_rule(lambda x, t: np.exp(-20 * x * t)),
    "Shaw": midpoint_rule(shaw),
    "Phillips": midpoint_rule(phillips),
    "Abel": abel,
    "line of dipoles": midpoint_rule(vertical_dipoles),
    "Baart": midpoint_rule(baart),
    "resistivity sounding": sounding,
}


def crosshole(stations: int, side: int) -> Array:
    pairs = np.array(list(itertools.product(centres(stations), repeat=2)))
    sources, receivers = (np.insert(pairs[:, [end]], 0, end, axis=1) for end in (0, 1))
    edges = np.linspace(0, 1, side + 1)
    return gi.ray_matrix(sources, receivers, edges, edges)


def problems(small: bool) -> Iterator[tuple[str, Array, Any]]:
    """Yield the kernel's name, A, and the shape of the model."""
    shapes = FEW_DATA if small else SHAPES
    for (name, build), (N, M) in itertools.product(PROFILE_KERNELS.items(), shapes):
        yield name, build(N, M), (M,)
    surveys = (
        ((4, 3), (4, 4), (4, 6), (5, 7)) if small else ((12, 8), (10, 10), (8, 12))
    )
    for stations, side in surveys:
        yield "crosshole rays", crosshole(stations, side), (side, side)


def random_model(shape: tuple[int, ...], random: np.random.Generator) -> Array:
    """One to three bodies on a constant background, each smooth or sharp-edged."""
    axes = np.meshgrid(*map(centres, shape), indexing="ij")
    positions = np.column_stack([axis.ravel() for axis in axes])
    model = np.full(len(positions), random.uniform(0, 0.5))
    for _ in range(random.integers(1, 4)):
        offsets = positions - random.uniform(0.15, 0.85, len(shape))
        distance = np.linalg.norm(offsets, axis=1) / random.uniform(0.08, 0.25)
        body = distance < 1 if random.random() < 0.3 else np.exp(-(distance**2))
        model += random.uniform(0.5, 1.5) * random.choice([1, 1, -1]) * body
    return model


def error(spectrum: gi.Spectrum, y: Array, true: Array, mu: float) -> float:
    return float(np.linalg.norm(spectrum.tikhonov(y, mu).parameters - true))


def least_error(spectrum: gi.Spectrum, y: Array, true: Array) -> float:
    """The error at the best μ: a scan of the whole range, then a finer one."""
    error_at = functools.partial(error, spectrum, y, true)
    coarse = min([0.0, *spectrum.curves(y).mu[::4]], key=error_at)
    return min(map(error_at, coarse * np.logspace(-0.4, 0.4, 17)))


def choices(
    spectrum: gi.Spectrum, unstated: gi.Spectrum, y: Array
) -> Iterator[tuple[float, bool]]:
    """Yield each rule's μ, and whether it warned."""
    for solver, method in [*((spectrum, m) for m in METHODS), (unstated, METHODS[0])]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            mu = solver.choose_mu(y, method)
        yield mu, bool(caught)
    curves = spectrum.curves(y)
    lowest = curves.robust_gcv.argmin()
    yield curves.mu[lowest], lowest in (0, curves.mu.size - 1)


def run_cases(
    seed: int, draws: int, small: bool, stated: float
) -> Iterator[tuple[Any, ...]]:
    """Yield each case's labels, and each rule's score, warning and χ² / N."""
    random = np.random.default_rng(seed)
    for (name, A, shape), order in itertools.product(problems(small), ORDERS):
        N, M = A.shape
        # In units of the stated σ, one factorisation serves every noise level.
        L = gi.difference_matrix(shape, order)
        with warnings.catch_warnings(action="ignore"):  # of a tiny last column
            spectrum, unstated = gi.Spectrum(A, L=L, sigma=1), gi.Spectrum(A, L=L)
        for level, _ in itertools.product(NOISE_LEVELS, range(draws)):
            true = random_model(shape, random)
            true /= stated * level * np.sqrt(np.mean((A @ true) ** 2))
            y = A @ true + random.standard_normal(N) / stated
            chosen, warned = zip(*choices(spectrum, unstated, y), strict=True)
            errors = [error(spectrum, y, true, mu) for mu in chosen]
            labels = (
                name,
                f"noise {level:.1%}",
                "N > M" if N > M else "N = M" if N == M else "N < M",
                "L = first differences" if order else "L = I",
            )
            best = min(least_error(spectrum, y, true), *errors)
            misfits = spectrum.curves(y, chosen).residual_norm ** 2 / N
            yield labels, np.array(errors) / best, warned, misfits


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|")


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--draws", type=int, default=25)
    parser.add_argument("--small", action="store_true", help="12 to 25 data")
    parser.add_argument("--stated", type=float, default=1, help="stated σ / true σ")
    options = parser.parse_args()
    cases = run_cases(options.seed, options.draws, options.small, options.stated)
    labels, scores, warned, misfits = map(np.array, zip(*cases, strict=True))

    print(f"{len(scores):,} cases, seed {options.seed}")
    print_header("rule", "median", "over 3x", "over 10x", "worst", "warned", "χ² > 5 N")
    for rule, score, warning, misfit in zip(
        RULES, scores.T, warned.T, misfits.T, strict=True
    ):
        print_row(
            rule,
            f"{np.median(score):.2f}",
            f"{np.mean(score > 3):.2%}",
            f"{np.mean(score > 10):.2%}",
            f"{score.max():.3g}",
            f"{warning.mean():.1%}",
            f"{np.mean(misfit > 5):.2%}",
        )
    print_header("median, over 3x", *RULES)
    for column in labels.T:
        for label in dict.fromkeys(column):
            group = scores[column == label].T
            print_row(
                label, *(f"{np.median(s):.2f}, {np.mean(s > 3):.1%}" for s in group)
            )

    default = scores[:, 0]
    measured = np.median(default), np.mean(default > 3), np.mean(default > 10)
    is_standard = not options.small and options.stated == 1
    if is_standard and np.greater(measured, (1.05, 0.01, 0.002)).any():
        sys.exit("Missed: a median of 1.05, 1% over 3x and 0.2% over 10x at most.")


if __name__ == "__main__":
    main()
