"""Care over units and round-off. A student need not read this file.

In exact arithmetic the estimators would need none of it. On a computer, a small number
in A may be round-off, which must not be fitted, or a true value in a small unit, which
must. `prepare` is the one step that tells them apart. docs/reference.md has its rules.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtrc

from . import advice
from .errors import warn
from .inputs import EPSILON, Array, Noise, Problem

Mask = NDArray[np.bool_]

NEGLIGIBLE = 1e-100  # relative: the tail of a kernel, whose square would underflow
# Columns or rows this much smaller than all the larger ones may be round-off…
SUSPECT = 1e-10
# …and from here on they probably are.
PROBABLE = 1e-12


@dataclass(frozen=True, eq=False)
class Prepared:
    """A problem whose matrices hold no round-off that could pass for information."""

    given_A: Array  # for the predictions
    A: Array
    L: Array | None
    F: Array
    h: Array
    noise: Noise
    precision: float  # the coarsest relative rounding of A, L and F
    h_precision: float
    undetermined: int  # combinations of parameters that only such rounding sees


def prepare(
    problem: Problem, mu: float = 0.0, y: Array | None = None, *, keep_all: bool = False
) -> Prepared:
    """Take the round-off out of the matrices, and warn where it may be a small unit.

    `mu` is the least damping that will be used, and `y` the data, if they are known.
    Least squares asks to `keep_all` columns and rows, since without one it would have
    no unique answer.
    """
    given = {"A": problem.A, "L": problem.L, "F": problem.F}
    clean, with_errors = {"F": problem.F}, []
    for name, matrix in given.items():
        if matrix is not None and matrix.size:
            errors = _rounding_errors(matrix, problem.type_precision[name])
            with_errors.append((matrix, errors))
            is_coarse = errors.max() > EPSILON  # as float32 is
            clean[name] = (
                _without_rounding(with_errors[-1:])[0] if is_coarse else matrix
            )
    precision = max(errors.max() for _, errors in with_errors)
    undetermined = 0
    if precision > EPSILON and len(with_errors) > 1:
        undetermined = problem.A.shape[1] - _without_rounding(with_errors)[1]

    A = clean["A"]
    for axis in (0, 1):
        A = _settle_tiny_lines(A, axis, problem, mu, y, keep_all)
    return Prepared(
        given_A=problem.A,
        A=A,
        L=clean.get("L"),
        F=clean["F"],
        h=problem.h,
        noise=problem.noise,
        precision=precision,
        h_precision=problem.type_precision["h"].max(),
        undetermined=undetermined,
    )


# ---- Sizes that neither overflow nor underflow ----


def tolerance(matrix: Array) -> float:
    """The relative size below which a singular value cannot be told from zero."""
    return max(*matrix.shape, 10) * EPSILON


def peaks(matrix: Array, axis: int = 0) -> Array:
    """The largest absolute value in each column, or with axis 1 in each row."""
    highest, lowest = matrix.max(axis, initial=0), matrix.min(axis, initial=0)
    return np.asarray(np.maximum(highest, -lowest))


def column_lengths(matrix: Array) -> Array:
    """The Euclidean length of each column."""
    with np.errstate(over="ignore"):
        lengths: Array = np.sqrt(np.einsum("i...,i...->...", matrix, matrix))
    if np.all((lengths > 1e-140) & (lengths < 1e140)):
        return lengths
    scales = nonzero(peaks(matrix))  # the squares were too large or too small
    scaled = matrix / scales
    return np.asarray(scales * np.sqrt(np.einsum("i...,i...->...", scaled, scaled)))


def length(vector: Array) -> float:
    """The Euclidean length of a vector."""
    return float(column_lengths(vector))


def nonzero(scales: Array) -> Array:
    """Make scales safe to divide by."""
    return np.where(scales > 0, scales, 1.0)


def decades(sizes: Array) -> float:
    """How many powers of ten the sizes span, leaving out zeros."""
    return float(np.ptp(np.log10(sizes[sizes > 0]))) if sizes.any() else 0.0


def parameter_scales(A: Array, F: Array) -> Array:
    """A size for each parameter: its column's length in A, or in F if A has zeros."""
    scales = column_lengths(A)
    seen = scales > 0
    scales = np.maximum(scales, NEGLIGIBLE * scales.max(initial=0))
    if seen.all():
        return np.asarray(scales)
    # A row of F that joins a seen parameter to an unseen one relates their units.
    row_lengths = column_lengths((F[:, seen] / scales[seen]).T)
    joining = row_lengths > 0
    related = column_lengths(F[joining] / row_lengths[joining, None])
    unrelated = nonzero(column_lengths(F))
    return np.where(seen, scales, np.where(related > 0, related, unrelated))


def balancing_divisors(matrix: Array, first_axis: int) -> Array:
    """Divisors that bring each column to size 1 and then each row, or the reverse."""
    other_axis = 1 - first_axis
    first = np.expand_dims(nonzero(peaks(matrix, first_axis)), first_axis)
    second = np.expand_dims(nonzero(peaks(matrix / first, other_axis)), other_axis)
    return nonzero(first * second)


# ---- Mixed units ----


def has_mixed_units(matrix: Array) -> bool:
    """Whether the units of rows or columns cost a plain SVD its rank or 4 digits."""
    if unit_decades(matrix) + unit_decades(matrix.T) < 3:
        return False

    def relative_spectrum(scaled: Array) -> Array:
        values = np.linalg.svdvals(scaled)
        return np.asarray(np.maximum(values / values[0], tolerance(matrix)))

    plain = relative_spectrum(matrix)
    balanced = np.maximum(
        relative_spectrum(matrix / balancing_divisors(matrix, 0)),
        relative_spectrum(matrix / balancing_divisors(matrix, 1)),
    )
    loses_rank = balanced[-1] > plain[-1] == tolerance(matrix)
    return bool(loses_rank or (balanced > 1e4 * plain).any())


def unit_decades(matrix: Array) -> float:
    """How many powers of ten the columns span, unless a fading kernel explains it."""
    sizes = peaks(matrix)
    spread = decades(sizes)
    return 0.0 if spread > 1 and _fades_out(matrix, sizes) else spread


def _fades_out(matrix: Array, sizes: Array) -> bool:
    """Whether the small columns are the tail of a kernel, as on a padded grid.

    Then many columns are large, the sizes keep falling, and the small columns say
    nearly the same as each other. No change of unit would make them informative.
    """
    order = np.argsort(-sizes)[: np.count_nonzero(sizes)]
    falling = sizes[order] / sizes.max()
    if np.sum(falling > 1 / 3) < 4:
        return False
    # A sudden early fall is a change of unit, unless a steeper one follows it.
    steps = falling[1:] / falling[:-1]
    sudden = np.flatnonzero((steps < 1e-3) & (falling[:-1] > 1e-3))
    if sudden.size and steps[sudden[0] + 1 :].min(initial=1) >= steps[sudden[0]]:
        return False
    sample = order[falling < 0.1][-min(32, len(matrix) // 2 + 1) :]
    values = np.linalg.svdvals(matrix[:, sample] / sizes[sample])
    return bool(sample.size > 1 and values[-1] < 1e-3 * values[0])


# ---- Whole columns or rows of round-off ----


def _settle_tiny_lines(
    A: Array, axis: int, problem: Problem, mu: float, y: Array | None, keep_all: bool
) -> Array:
    """A without its columns (axis 0) or rows (axis 1) that are probably round-off."""
    lines = A if axis == 0 else A.T  # the lines to judge are its columns
    tiny, gap = _tiny_columns(lines)
    if not tiny.any() or _unit_is_declared(tiny, axis, problem):
        return A
    rest = lines[:, ~tiny]
    if np.linalg.matrix_rank(rest / balancing_divisors(rest, 0)) == len(lines):
        return A  # the others say all that can be said, so the tiny ones do no harm
    is_removed = not keep_all and gap <= max(PROBABLE, 4 * tolerance(A))
    if tiny.mean() > 1 / 4 and peaks(lines[:, tiny]).max() > SUSPECT:
        is_removed = False  # a whole group in another unit is more likely
    if is_removed and axis == 0 and y is not None:
        whiten = problem.noise.whiten
        is_removed = not _data_need(tiny, whiten(A), whiten(y))
    kept = ~tiny if axis == 0 else ~tiny[:, None]
    # Under enough damping, the answer is the same whichever they are.
    largest = np.abs(problem.noise.whiten(A * ~kept)).max()
    penalty = 1 if problem.L is None else peaks(problem.L).min()
    if np.sqrt(mu) * penalty < 1e6 * largest:
        warn(advice.on_tiny_lines(np.flatnonzero(tiny), axis, gap, is_removed))
    return A * kept if is_removed else A


def _tiny_columns(matrix: Array) -> tuple[Mask, float]:
    """The columns that may be round-off, and their size beside the next larger one."""
    sizes = peaks(matrix)
    falling = np.sort(sizes[sizes > 0])[::-1]
    steps = falling[1:] / falling[:-1]
    suspect = max(SUSPECT, 4 * tolerance(matrix))
    for place in np.flatnonzero(steps <= suspect):
        larger, size = falling[: place + 1], falling[place + 1]
        tiny = (sizes > 0) & (sizes <= size)
        # Round-off comes from numbers near 1, as in sin(πk), or stands out among
        # several columns of one size. A column of ones is never round-off.
        from_one = 1e-40 <= size <= suspect
        from_median = np.abs(np.log10(larger) - np.median(np.log10(larger)))
        stands_out = np.sum(from_median < 0.5) >= 3 and from_median[-1] < 4
        is_whole = (matrix[:, tiny] % 1 == 0).all(axis=0) & (sizes[tiny] < 1 / EPSILON)
        if (from_one or stands_out) and not is_whole.any():
            return tiny & (not _fades_out(matrix, sizes)), float(steps[place])
    return np.zeros(sizes.size, dtype=bool), 1.0


def _data_need(tiny: Mask, A: Array, y: Array) -> bool:
    """Whether the tiny columns explain more of y than chance would (an F test)."""
    scaled = A / nonzero(peaks(A))
    misfits, ranks = [], []
    for columns in (scaled[:, ~tiny], scaled):
        p, _, rank, _ = np.linalg.lstsq(columns, y)
        misfits.append((length(y - columns @ p) / (length(y) or 1)) ** 2)
        ranks.append(rank)
    gained, left = ranks[1] - ranks[0], y.size - ranks[1]
    if not gained or not left or misfits[0] < EPSILON:
        return False
    ratio = (misfits[0] - misfits[1]) / gained / max(misfits[1] / left, EPSILON**2)
    return bool(fdtrc(gained, left, ratio) < 1e-6)


def _unit_is_declared(tiny: Mask, axis: int, problem: Problem) -> bool:
    """Whether σ or L shows the same small unit, or F fixes the tiny parameters."""
    if axis == 1:
        scales = problem.noise.sigma
    elif problem.h.size and np.linalg.matrix_rank(problem.F[:, tiny]) == tiny.sum():
        return True
    elif problem.L is None:
        return False
    else:
        scales = peaks(problem.L)
    return bool(scales[tiny].max() < np.sqrt(SUSPECT) * scales[~tiny].max())


# ---- The rounding of float32 and float16 ----


def _rounding_errors(matrix: Array, precision: Array) -> Array:
    """The relative error of each column. Numbers as short as 1 or −2.5 have none."""

    def is_short(values: Array) -> Mask:
        """Whether each column uses only half of its type's binary digits."""
        half_the_digits = np.ceil(-np.log2(precision) / 2)
        shifted = np.frexp(values)[0] * 2**half_the_digits
        return np.asarray((shifted % 1 == 0).all(axis=0))

    exact = np.full(matrix.shape[1], EPSILON)
    if precision.max() == EPSILON:
        return exact
    # A factor common to a row, as in differences / spacing, cannot change a rank.
    if is_short(matrix / nonzero(peaks(matrix, 1))[:, None]).all():
        return exact
    return np.where(is_short(matrix), exact, precision)


def _without_rounding(parts: list[tuple[Array, Array]]) -> tuple[Array, int]:
    """Stack (matrix, errors) pairs, drop what the errors explain, and give the rank."""
    matrix = np.vstack([part for part, _ in parts])
    relative = np.vstack([np.broadcast_to(e, part.shape) for part, e in parts])
    # Near underflow the error stops shrinking: at 6e-5 in float16, 1e-38 in float32.
    least = np.select([relative > 1e-4, relative > EPSILON], [6e-5, 1e-38])
    sizes = np.maximum(np.abs(matrix), least * (matrix != 0))
    errors = sizes * (relative + tolerance(matrix))
    best, rank = matrix, -1
    for first_axis in (0, 1):  # keep the scaling that shows the higher rank
        scales = balancing_divisors(errors, first_axis)
        sizes = errors / scales
        # Two bounds on how far the errors can move a singular value (Weyl).
        bound = min(np.sum(sizes**2), sizes.sum(0).max() * sizes.sum(1).max()) ** 0.5
        U, s, Vt = np.linalg.svd(matrix / scales, full_matrices=False)
        if (kept := int(np.sum(s > bound))) > rank:
            rounding = U[:, kept:] * s[kept:] @ Vt[kept:]
            slight = np.abs(rounding) <= tolerance(matrix) * s[0]
            rounding[slight & (matrix == 0)] = 0  # or the zeros would hold round-off
            best, rank = matrix - rounding * scales, kept
        if rank == s.size:
            break
    return best, rank
