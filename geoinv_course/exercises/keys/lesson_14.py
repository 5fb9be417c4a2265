"""Keys to lesson 14, crosshole tomography."""

import numpy as np

from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value

_SLOW, _FAST = 0.12, 0.16
_CRITICAL = np.arcsin(_SLOW / _FAST)
_BENT_LENGTH = 5 + 2 * 0.5 * (1 / np.cos(_CRITICAL) - np.tan(_CRITICAL))


def _apparent_speed(height: float) -> float:
    """By Fermat's principle: try every point at which to join the boundary."""
    run = np.linspace(0, 2.5, 2501)
    times = 2 * np.hypot(run, height) / _SLOW + (5 - 2 * run) / _FAST
    return float(5 / times.min())


def _grid(rng: np.random.Generator) -> tuple[Array, int]:
    N, layers, columns = rng.integers([3, 2, 2], [10, 8, 7])
    return rng.uniform(size=(N, layers * columns)), int(columns)


def _layered(A: Array, columns: int) -> Array:
    return np.add.reduceat(A, np.arange(0, A.shape[1], columns), axis=1)


def _survey(rng: np.random.Generator) -> tuple[Array, Array, float]:
    N = rng.integers(3, 10)
    sources = rng.uniform([0, 1], [1, 12], (N, 2))
    return sources, rng.uniform([4, 1], [7, 12], (N, 2)), rng.uniform(5, 12)


def _lengths(sources: Array, receivers: Array) -> Array:
    return np.asarray(np.linalg.norm(receivers - sources, axis=1))


def _depth_column(sources: Array, receivers: Array, slowness: float) -> Array:
    """By central differences, so that it does not repeat the student's formula."""
    nudge = np.array([0, 1e-5])
    deeper, higher = (_lengths(sources, receivers + d) for d in (nudge, -nudge))
    return np.asarray(slowness * (deeper - higher) / (2 * nudge[1]))


EXERCISES = {
    "14.1": Value(
        (1 / (7.5 - 0.3) - 1 / (7.5 + 0.3)) / 2,
        {
            gettext_noop("The error of 1/p is not 1 over the error of p."): 1 / 0.3,
            gettext_noop("That is the relative error. Give it in m/ns."): 0.3 / 7.5,
            gettext_noop("That is the velocity itself."): 1 / 7.5,
            gettext_noop("That is in mm/ns."): 1000 * 0.3 / 7.5**2,
            gettext_noop("That is the variance."): (0.3 / 7.5**2) ** 2,
        },
        tolerance=0.05,
        takeaway=gettext_noop("Slowness and velocity have the same relative error."),
    ),
    "14.2": Value(
        _apparent_speed(0.5),
        {
            gettext_noop("That is the direct wave. Another arrives before it."): _SLOW,
            gettext_noop(
                "The head wave also has to get to the boundary and back."
            ): _FAST,
            gettext_noop(
                "There are two slow legs, one down and one up."
            ): _apparent_speed(0.25),
            gettext_noop(
                "That is the mean speed along the bent path. You believe that the ray "
                "is straight: how long is it then?"
            ): _BENT_LENGTH / 5 * _apparent_speed(0.5),
            gettext_noop("That is the time. Which speed would you infer from it?"): (
                5 / _apparent_speed(0.5)
            ),
            gettext_noop(
                "Either the legs have sin θ where the time needs cos θ, or they are "
                "crossed at the fast speed. Both give this number."
            ): 5 / (5 / _FAST + 1 / _FAST),
            gettext_noop(
                "The slow legs slant at the critical angle: cos θ is missing."
            ): 5 / (5 / _FAST + 1 / _SLOW),
        },
        takeaway=gettext_noop("The fast layer seems to reach up to the antennas."),
    ),
    "14.3": Function(
        _grid,
        _layered,
        {
            gettext_noop("Lengths add: do not average them."): (
                lambda A, columns: _layered(A, columns) / columns
            ),
            gettext_noop(
                "That keeps one cell of each layer. A ray may cross them all."
            ): lambda A, columns: A[:, ::columns],
            gettext_noop(
                "You joined the cells of each column. A layer is a row of cells."
            ): lambda A, columns: A.reshape(len(A), -1, columns).sum(axis=1),
            gettext_noop(
                "The cells of one layer are neighbours in A: x changes fastest."
            ): lambda A, columns: A.reshape(len(A), columns, -1).sum(axis=1),
        },
    ),
    "14.4": Function(
        _survey,
        _depth_column,
        {
            gettext_noop("That is the change of length. The data are times."): (
                lambda sources, receivers, _: _depth_column(sources, receivers, 1)
            ),
            gettext_noop(
                "The sign is wrong: a deeper receiver lengthens a ray that descends."
            ): lambda *survey: -_depth_column(*survey),
            gettext_noop(
                "Keep the sign: a deeper receiver shortens a ray that climbs."
            ): lambda *survey: np.abs(_depth_column(*survey)),
            gettext_noop("Twice too large: the square root brings a factor 1/2."): (
                lambda *survey: 2 * _depth_column(*survey)
            ),
            gettext_noop(
                "That moves the receivers sideways. Depth is the second column."
            ): (
                lambda sources, receivers, slowness: _depth_column(
                    sources[:, ::-1], receivers[:, ::-1], slowness
                )
            ),
            gettext_noop("That is the time itself. The column is its derivative."): (
                lambda sources, receivers, slowness: (
                    slowness * _lengths(sources, receivers)
                )
            ),
        },
        takeaway=gettext_noop(
            "Any error of the survey that you can differentiate can have a column in A."
        ),
    ),
}
