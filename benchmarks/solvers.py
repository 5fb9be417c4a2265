"""Time factorising, choosing μ and solving, beside one SVD and beside pytikhonov.

    python benchmarks/solvers.py [--repeats 5]

Each gets the same M × M problem, and μ is chosen by plain GCV.
Prints Markdown tables of median times. Needs the `benchmark` extra.
"""

import argparse
import os
import platform
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from importlib.metadata import version
from typing import Any

import numpy as np
import pytikhonov
from numpy.typing import NDArray

import geoinv_helpers as gi

Array = NDArray[Any]

SIZES = (100, 500, 1000)
PENALTIES = {"identity": 0, "first differences": 1}
CLOCKS = {"wall": time.perf_counter, "cpu": time.process_time}
AGREEMENT = 1e-6  # relative, between the two solutions at one μ


def problem(count: int) -> tuple[Array, Array]:
    """A line three segments deep, so that A has full rank at every size."""
    edges = np.linspace(0, 100, count + 1)
    centres = (edges[:-1] + edges[1:]) / 2
    A = gi.line_mass_matrix(centres, edges, depth=300 / count)
    exact = A @ (np.exp(-(((centres - 35) / 8) ** 2)) + 0.5 * (abs(centres - 70) < 8))
    return A, exact + np.random.default_rng(0).normal(0, 0.01 * exact.std(), count)


def ours(A: Array, L: Array, y: Array) -> Iterator[Any]:
    """Yield after each stage: the factorisation, μ, and the parameters."""
    yield (spectrum := gi.Spectrum(A, L=L))
    yield (mu := spectrum.choose_mu(y, "gcv"))
    yield spectrum.tikhonov(y, mu).parameters


def theirs(A: Array, L: Array, y: Array) -> Iterator[Any]:
    yield (family := pytikhonov.TikhonovFamily(A, L, y))
    yield (mu := pytikhonov.gcvmin(family)["opt_lambdah"])
    yield family.solve(mu)


def one_svd(A: Array, L: Array, y: Array) -> Iterator[Any]:
    yield np.linalg.svd(A, full_matrices=False)


def disagreement(A: Array, L: Array, y: Array) -> float:
    _, mu, parameters = ours(A, L, y)
    other = pytikhonov.TikhonovFamily(A, L, y).solve(mu)
    return float(np.linalg.norm(parameters - other) / np.linalg.norm(other))


def milliseconds(stages: Iterator[Any], clock: Callable[[], float]) -> Any:
    return 1e3 * np.diff([clock(), *(clock() for _ in stages)])


def grids(count: int) -> Iterator[tuple[str, Array, Any]]:
    """Yield a name, an A with as many data as cells, and the shape of its model."""
    stations = np.linspace(0, 100, count)
    yield "line of mass", problem(count)[0], count
    edges = np.linspace(-200, 300, count + 1)
    yield "line of mass, padded", gi.line_mass_matrix(stations, edges, 2), count
    offsets = stations[:, None] - np.linspace(-30, 130, count)
    yield "narrow blur, padded", np.exp(-(offsets**2)), count
    padding, columns = np.cumsum(3 * 1.4 ** np.arange(1, 9)), count // 20
    x = [*-padding[::-1], *np.linspace(0, 100, columns - 15), *(100 + padding)]
    section = gi.prism_matrix(stations, x, np.linspace(0, 20, 21))
    yield "section of prisms, padded", section, (20, columns)


def data_for(A: Array) -> Any:
    exact = A @ np.sin(np.linspace(0, 20, A.shape[1]))
    return exact + np.random.default_rng(0).normal(0, 0.01 * exact.std(), len(A))


def peak_megabytes(A: Array, L: Array, y: Array) -> float:
    tracemalloc.start()
    list(ours(A, L, y))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def print_cost_in_svds(repeats: int, clock: Callable[[], float]) -> None:
    print("\n| M = 1000, in SVDs | L = I | first differences | second differences |")
    print("| --- " * 4 + "|")
    for name, A, shape in grids(1000):
        y, costs = data_for(A), []
        for order in (0, 1, 2):
            L = gi.difference_matrix(shape, order)
            runs = [
                [milliseconds(run(A, L, y), clock).sum() for run in (ours, one_svd)]
                for _ in range(repeats)
            ]
            costs.append(f"{np.median([own / svd for own, svd in runs]):.2f}")
        print(f"| {name} | {' | '.join(costs)} |")
    print("\n| M = 2000, peak MB | L = I | first differences |")
    print("| --- " * 3 + "|")
    for name, A, shape in grids(2000):
        penalties = (gi.difference_matrix(shape, order) for order in (0, 1))
        peaks = (f"{peak_megabytes(A, L, data_for(A)):.0f}" for L in penalties)
        print(f"| {name} | {' | '.join(peaks)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument(
        "--clock", choices=CLOCKS, default="wall", help="cpu suits a busy machine"
    )
    options = parser.parse_args()
    packages = (f"{name} {version(name)}" for name in ("numpy", "scipy", "pytikhonov"))
    print(
        f"Median of {options.repeats}, {options.clock} time in ms, as total "
        f"(factorise + choose + solve). {os.cpu_count()} cores, {platform.machine()}, "
        f"OPENBLAS_NUM_THREADS={os.environ.get('OPENBLAS_NUM_THREADS', 'unset')}, "
        f"Python {platform.python_version()}, {', '.join(packages)}.\n"
    )
    print("| M | L | geoinv | pytikhonov | speed-up | one SVD | difference |")
    print("| --- " * 7 + "|")
    for count in SIZES:
        A, y = problem(count)
        for name, order in PENALTIES.items():
            L = gi.difference_matrix(count, order)
            difference = disagreement(A, L, y)  # which also warms both up
            if not difference < AGREEMENT:
                sys.exit(f"M = {count}, {name}: solutions differ by {difference:.0e}.")
            # Taking turns spreads any change in the machine's load over all three.
            runs = [
                [
                    milliseconds(solver(A, L, y), CLOCKS[options.clock])
                    for solver in (ours, theirs, one_svd)
                ]
                for _ in range(options.repeats)
            ]
            own, other, svd = (np.median(t, axis=0) for t in zip(*runs, strict=True))
            cells = (
                f"{stages.sum():.1f} ({' + '.join(f'{stage:.1f}' for stage in stages)})"
                for stages in (own, other)
            )
            print(
                f"| {count} | {name} | {' | '.join(cells)} | "
                f"{other.sum() / own.sum():.1f}x | {svd[0]:.1f} | {difference:.0e} |"
            )
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        print_cost_in_svds(options.repeats, CLOCKS[options.clock])


if __name__ == "__main__":
    main()
