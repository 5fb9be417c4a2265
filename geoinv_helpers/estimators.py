"""The estimators of the course. Each is p₀ + H (y − A p₀), for its own H."""

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import as_damping, as_whole_number, read_only
from ._least_squares import fit_constrained, fit_freely
from ._problem import as_data, as_problem
from .estimate import Estimate
from .spectrum import Spectrum


def least_squares(
    A: ArrayLike,
    y: ArrayLike,
    *,
    sigma: ArrayLike | None = None,
    noise_covariance: ArrayLike | None = None,
) -> Estimate:
    """Find the parameters that minimise the misfit rᵀW r, where r = y − A p.

    H = (AᵀW A)⁻¹AᵀW, with W = Σ⁻¹, or I if the noise is not stated. It is computed
    by QR, and the units of the columns do not decide the rank.

    Parameters
    ----------
    A : (N, M) array_like
        The sensitivity matrix, in data units per parameter unit.
    y : (N,) array_like
        The data.
    sigma : float or (N,) array_like, optional
        Standard deviation of independent noise, in the units of y.
    noise_covariance : (N, N) array_like, optional
        Σ, for correlated noise, in place of `sigma`.

    Returns
    -------
    Estimate

    Raises
    ------
    ValueError
        If the rank of A is below M, so that many answers fit equally well.

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> A = [[1, 0], [5, -1], [-3, 1]]
    >>> fit = gi.least_squares(A, [1, 2, 1], sigma=[0.01, 0.02, 0.01])
    >>> fit.parameters.round(3), fit.std.round(4)
    (array([1.222, 4.556]), array([0.0075, 0.0269]))
    """
    data, start = as_data(A, y)
    return fit_freely(as_problem(A, sigma, noise_covariance), data, start)


def constrained_least_squares(
    A: ArrayLike,
    y: ArrayLike,
    F: ArrayLike,
    h: ArrayLike,
    *,
    weight: float | None = None,
    sigma: ArrayLike | None = None,
    noise_covariance: ArrayLike | None = None,
) -> Estimate:
    """Fit the data by least squares, subject to F p = h.

    Exact constraints give the solution of Lagrange's system::

        [AᵀW A  Fᵀ] [p]   [AᵀW y]
        [F      0 ] [λ] = [h    ]

    with W = Σ⁻¹, or I if the noise is not stated. A weight w minimises
    rᵀW r + w ‖F p − h‖² instead, and tends to the exact answer as w grows. A alone
    may be rank-deficient, so long as [A; F] is not.

    Parameters
    ----------
    A, y : (N, M) and (N,) array_like
        The sensitivity matrix, in data units per parameter unit, and the data.
    F : (P, M) array_like
        One row per constraint. A flat list is one constraint.
    h : (P,) array_like
        The values that F p should take.
    weight : float, optional
        w, which multiplies ‖F p − h‖²: the extra rows are √w F and √w h. By default
        the constraints are exact.
    sigma, noise_covariance : array_like, optional
        The noise, as for `least_squares`: standard deviations, or the matrix Σ.

    Returns
    -------
    Estimate
        Its ``multipliers`` are λ; with a weight, λ = w (F p̂ − h). Raising h by a
        small δ changes the minimum by −2 λᵀδ. Constraints that repeat each other
        share their multiplier.

    Raises
    ------
    ValueError
        If exact constraints contradict each other, or [A; F] is rank-deficient.

    Notes
    -----
    The constraints count as prior knowledge, not as data: h carries no noise, and
    the residuals are those of y alone. p₀ is any model with F p₀ = h (or as near as
    can be); which one makes no difference. With Z a basis of the null space of F:

    ==========  ===========================  ==========================
    measure     exact                        weight w
    ==========  ===========================  ==========================
    H           Z (ZᵀAᵀW A Z)⁻¹ ZᵀAᵀW        (AᵀW A + w FᵀF)⁻¹ AᵀW
    resolution  a projection, trace M − P    trace between M − P and M
    dof         N − M + P                    between N − M and that
    covariance  H Σ Hᵀ, zero along F         H Σ Hᵀ, small along F
    ==========  ===========================  ==========================

    The bias, (H A − I)(p − p₀), is zero if the true model obeys the constraints:
    it is the price of a wrong one. If h is itself a measurement with an error, add
    it to `least_squares` as a datum with its own σ = 1/√w. The parameters are the
    same, and the covariance, (AᵀW A + w FᵀF)⁻¹, then includes that error.

    Examples
    --------
    Three angles of a triangle, measured in degrees, must add up to 180:

    >>> import numpy as np
    >>> import geoinv_helpers as gi
    >>> fit = gi.constrained_least_squares(np.eye(3), [61, 72, 50], [1, 1, 1], 180)
    >>> fit.parameters.round(6), fit.multipliers.round(6), fit.dof
    (array([60., 71., 49.]), array([1.]), 1.0)
    """
    data, _ = as_data(A, y)
    weight = None if weight is None else as_damping(weight, "weight")
    problem = as_problem(A, sigma, noise_covariance, F=F, h=h)
    if weight != 0:
        return fit_constrained(problem, data, weight)
    fit = least_squares(A, y, sigma=sigma, noise_covariance=noise_covariance)
    fit.multipliers = read_only(np.zeros(problem.h.size))
    return fit


def minimum_norm(
    A: ArrayLike,
    y: ArrayLike,
    *,
    L: ArrayLike | None = None,
    prior: ArrayLike | None = None,
) -> Estimate:
    """Of all the models that fit the data best, find the least ‖L (p − p₀)‖.

    With independent rows the fit is exact, and H = W_p⁻¹Aᵀ(A W_p⁻¹Aᵀ)⁻¹ if
    W_p = LᵀL has an inverse. In general H is the limit of `tikhonov` as μ → 0,
    which for L = I is the pseudo-inverse of A.

    Parameters
    ----------
    A : (N, M) array_like
        The sensitivity matrix, of any shape and rank.
    y : (N,) array_like
        The data.
    L : (P, M) array_like, optional
        What to keep small, such as a `difference_matrix`; the identity by default.
    prior : float or (M,) array_like, optional
        p₀, in the units of the parameters; zero by default.

    Returns
    -------
    Estimate

    Warns
    -----
    UserWarning
        If A is rank-deficient and its columns differ so much in size that the units
        of the parameters decide the answer.

    Examples
    --------
    The data fix the mean of two parameters, and the prior their difference:

    >>> import geoinv_helpers as gi
    >>> gi.minimum_norm([[0.5, 0.5]], [3], prior=[0, 2]).parameters.round(6)
    array([2., 4.])
    """
    return tikhonov(A, y, 0.0, L=L, prior=prior)


def truncated_svd(
    A: ArrayLike,
    y: ArrayLike,
    k: int,
    *,
    sigma: ArrayLike | None = None,
    noise_covariance: ArrayLike | None = None,
) -> Estimate:
    """Build the estimate from the k largest singular values only.

    p̂ = Σ (βᵢ / sᵢ) vᵢ over i ≤ k, where A = U S Vᵀ and β = Uᵀy, after whitening
    A and y by the stated noise. To try many k, use a `Spectrum`.

    Parameters
    ----------
    A, y : (N, M) and (N,) array_like
        The sensitivity matrix, in data units per parameter unit, and the data.
    k : int
        How many singular values to keep, from 0 to the rank of A.
    sigma, noise_covariance : array_like, optional
        The noise, as for `least_squares`: standard deviations, or the matrix Σ.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> gi.truncated_svd([[2, 0], [0, 0.001]], [2, 0.1], k=1).parameters
    array([1., 0.])
    """
    (data, _), k = as_data(A, y), as_whole_number(k, "k")
    spectrum = Spectrum(A, sigma=sigma, noise_covariance=noise_covariance)
    return spectrum.truncated_svd(data, k)


def tikhonov(
    A: ArrayLike,
    y: ArrayLike,
    mu: float,
    *,
    L: ArrayLike | None = None,
    prior: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    noise_covariance: ArrayLike | None = None,
    F: ArrayLike | None = None,
    h: ArrayLike | None = None,
) -> Estimate:
    """Find the damped estimate, which minimises rᵀW r + μ ‖L (p − p₀)‖².

    H = (AᵀW A + μ LᵀL)⁻¹AᵀW, with W = Σ⁻¹, or I if the noise is not stated. To try
    many μ or many y, use a `Spectrum`.

    Parameters
    ----------
    A, y : (N, M) and (N,) array_like
        The sensitivity matrix, in data units per parameter unit, and the data.
    mu : float
        The damping μ, not its square root. Stating σ divides the misfit by σ², so
        the same estimate then needs μ / σ². Zero gives the limit μ → 0: least
        squares, or minimum norm if that is not unique.
    L : (P, M) array_like, optional
        What to keep small, such as a `difference_matrix`; the identity by default.
    prior : float or (M,) array_like, optional
        p₀, in the units of the parameters; zero by default.
    sigma, noise_covariance : array_like, optional
        The noise, as for `least_squares`: standard deviations, or the matrix Σ.
    F, h : array_like, optional
        Exact constraints F p = h, as for `constrained_least_squares`.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> gi.tikhonov([[1, 1]], [3], mu=1).parameters.round(6)
    array([1., 1.])
    """
    (data, start), mu = as_data(A, y, prior), as_damping(mu, "mu")
    spectrum = Spectrum(
        A, L=L, sigma=sigma, noise_covariance=noise_covariance, F=F, h=h
    )
    return spectrum.tikhonov(data, mu, prior=start)


def choose_mu(
    A: ArrayLike,
    y: ArrayLike,
    method: str = "robust_gcv",
    *,
    L: ArrayLike | None = None,
    prior: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    noise_covariance: ArrayLike | None = None,
    F: ArrayLike | None = None,
    h: ArrayLike | None = None,
) -> float:
    """Choose the damping μ for `tikhonov` from the data.

    The whole range of log μ is searched, from 10⁻⁴ times the smallest s² to 100
    times the largest. `Spectrum.curves` gives the curves behind the rules.

    Parameters
    ----------
    A, y : (N, M) and (N,) array_like
        The sensitivity matrix, in data units per parameter unit, and the data.
    method : {"robust_gcv", "gcv", "lcurve", "discrepancy"}
        ``"gcv"`` minimises V = N rᵀW r / (N − tr(A H))², and now and then damps far
        too little. ``"robust_gcv"`` (Lukas 2006) guards against that by minimising
        V · (γ + (1 − γ) tr((A H)²) / N), with γ = 0.1 (see the notes).
        ``"lcurve"`` takes the sharpest corner of the L-curve. ``"discrepancy"``
        makes rᵀΣ⁻¹r = N, and needs the noise to be stated.
    L, prior, sigma, noise_covariance, F, h : optional
        As for `tikhonov`. Pass the same ones to both.

    Returns
    -------
    float
        μ.

    Warns
    -----
    UserWarning
        If the best value is at an end of the range, the L-curve has no corner, or
        the discrepancy cannot be met: an end of the range is returned. Also if the
        units of the parameters make the rule damp away a clear signal.

    Notes
    -----
    ``"robust_gcv"`` adds two safeguards to Lukas's rule. Of several local minima it
    takes the one with the least value / μ^(1/4), so a dip at a far smaller μ must be
    much deeper to win. And if A can fit any data exactly, and plain GCV has no
    minimum above the smallest s², it returns the choice of plain GCV.
    docs/choosing-mu.md gives the reasons, and how often each rule fails.

    Examples
    --------
    With A = I the residual is y μ / (1 + μ), and its RMS equals σ = 1 at μ = 1/4:

    >>> import geoinv_helpers as gi
    >>> round(gi.choose_mu([[1, 0], [0, 1]], [1, 7], "discrepancy", sigma=1), 6)
    0.25
    """
    data, start = as_data(A, y, prior)
    spectrum = Spectrum(
        A, L=L, sigma=sigma, noise_covariance=noise_covariance, F=F, h=h
    )
    return spectrum.choose_mu(data, method, prior=start)
