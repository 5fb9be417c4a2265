"""The estimators of the course. Each is p₀ + H (y − A p₀), for its own H.

Each checks its input, factorises the whitened A, and applies its lesson's formula.
To whiten is to divide each row of A and y by its σ, or the like for correlated noise.
"""

import numpy as np
from numpy.typing import ArrayLike

from .constraints import factorise_constrained, solve_constraints
from .estimate import Estimate, FactoredInverse
from .factorisation import factorise, generalised_svd, qr_of_free_part
from .inputs import Array, as_damping, as_data, as_problem, as_whole_number, read_only
from .round_off import Prepared, has_mixed_units, prepare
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

    Warns
    -----
    UserWarning
        If a column or row of A is so small that it may be round-off.

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> A = [[1, 0], [5, -1], [-3, 1]]
    >>> fit = gi.least_squares(A, [1, 2, 1], sigma=[0.01, 0.02, 0.01])
    >>> fit.parameters.round(3), fit.std.round(4)
    (array([1.222, 4.556]), array([0.0075, 0.0269]))
    """
    y, p0 = as_data(A, y)
    problem = prepare(as_problem(A, sigma, noise_covariance), keep_all=True)
    noise, (N, M) = problem.noise, problem.A.shape

    # With the whitened A = Q R, the normal equations of lesson 03 become R p = Qᵀy.
    Q, R, order = qr_of_free_part(problem)
    restore = np.argsort(order)  # QR has taken the columns in another order
    p = np.linalg.solve(R, Q.T @ noise.whiten(y))[restore].astype(float)
    R_inverse = np.linalg.inv(R)[restore].astype(float)
    H = FactoredInverse(R_inverse, np.ones(M), Q, noise)  # H = R⁻¹Qᵀ
    return Estimate(problem.given_A, y, p0, p, H, dof=N - M)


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
    y, _ = as_data(A, y)
    weight = None if weight is None else as_damping(weight, "weight")
    checked = as_problem(A, sigma, noise_covariance, F=F, h=h)
    if weight == 0:
        fit = least_squares(A, y, sigma=sigma, noise_covariance=noise_covariance)
        multipliers = np.zeros(checked.h.size)
    elif weight is None:
        fit, multipliers = _fit_exact_constraints(prepare(checked, keep_all=True), y)
    else:
        problem = prepare(checked, keep_all=True)
        fit, multipliers = _fit_weighted_constraints(problem, y, weight)
    fit.multipliers = read_only(multipliers)
    return fit


def _fit_exact_constraints(problem: Prepared, y: Array) -> tuple[Estimate, Array]:
    """Least squares among the models p₀ + Z t, where F p₀ = h and F Z = 0."""
    A, whiten = problem.given_A, problem.noise.whiten
    split, p0, _, D = solve_constraints(problem, exact=True)
    Q, R, order = qr_of_free_part(problem, split)  # of A Z
    Z = split.free[:, order]
    p = p0 + Z @ np.linalg.solve(R, Q.T @ whiten(y - A @ p0))
    H = FactoredInverse(Z @ np.linalg.inv(R), np.ones(len(R)), Q, problem.noise)
    fit = Estimate(A, y, p0, p, H, dof=y.size - len(R))
    # The first row of Lagrange's system says that Fᵀλ = AᵀW r.
    gradient = whiten(problem.A).T @ whiten(fit.residuals)
    return fit, D @ (split.penalised.T @ gradient)


def _fit_weighted_constraints(
    problem: Prepared, y: Array, weight: float
) -> tuple[Estimate, Array]:
    """This is damping, with F for L and the weight for μ: accurate at any weight."""
    A = problem.given_A
    split, p0, conflict, D = solve_constraints(problem, exact=False)
    variables = np.hstack([split.free, split.penalised])
    mixed = has_mixed_units(problem.noise.whiten(problem.A) @ variables)
    svd, z_of_each_v = generalised_svd(problem, split, mixed)
    f = svd.filter_factors(weight)
    alpha = f * svd.coefficients(y - A @ p0)[: f.size] / svd.s
    fit = Estimate(A, y, p0, p0 + svd.V @ alpha, svd.inverse(f), svd.dof(weight))
    # λ = w (F p̂ − h). Under a heavy weight that difference is lost in round-off, so it
    # is built from its parts.
    z = z_of_each_v[:, : svd.rank] @ alpha[svd.free :]
    return fit, weight * (D @ z + conflict)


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
        If a column or row of A may be round-off. Also if A is rank-deficient and the
        units of the parameters decide the answer.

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
    y, _ = as_data(A, y)
    k = as_whole_number(k, "k")
    spectrum = Spectrum(A, sigma=sigma, noise_covariance=noise_covariance)
    return spectrum.truncated_svd(y, k)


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
    y, prior = as_data(A, y, prior)
    mu = as_damping(mu, "mu")
    problem = as_problem(A, sigma, noise_covariance, L, F, h, damped=True)
    prepared = prepare(problem, mu, y)  # care over units and round-off

    # The whitened A is U S Vᵀ. With an L, this is the generalised SVD.
    svd = factorise(prepared) if F is None else factorise_constrained(prepared)
    A, s, V = problem.A, svd.s, svd.V

    # Lesson 09: p̂ = p₀ + Σ fᵢ (βᵢ / sᵢ) vᵢ
    p0 = svd.starting_model(prior)
    beta = svd.coefficients(y - A @ p0)[: s.size]  # β = Uᵀ(y − A p₀)
    f = svd.filter_factors(mu)  # f = s² / (s² + μ)
    p = p0 + V @ (f * beta / s)

    svd.warn_if_units_decide(f, beta)
    return Estimate(A, y, p0, p, svd.inverse(f), svd.dof(mu))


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
        noise is stated and χ² is far above N, or if the units of the parameters make
        the rule damp away a clear signal.

    Notes
    -----
    ``"robust_gcv"`` adds three safeguards to Lukas's rule. Of several local minima it
    takes the one with the least value / μ^(1/4), so a dip at a far smaller μ must be
    much deeper to win. If A can fit any data exactly, and plain GCV has no minimum
    above the smallest s², it takes the choice of plain GCV. And if the noise is
    stated, a μ that clearly misses signal or fits noise gives way to a better one.
    docs/choosing-mu.md gives the reasons, and how often each rule fails.

    Examples
    --------
    With A = I the residual is y μ / (1 + μ), and its RMS equals σ = 1 at μ = 1/4:

    >>> import geoinv_helpers as gi
    >>> round(gi.choose_mu([[1, 0], [0, 1]], [1, 7], "discrepancy", sigma=1), 6)
    0.25
    """
    y, prior = as_data(A, y, prior)
    spectrum = Spectrum(
        A, L=L, sigma=sigma, noise_covariance=noise_covariance, F=F, h=h
    )
    return spectrum.choose_mu(y, method, prior=prior)
