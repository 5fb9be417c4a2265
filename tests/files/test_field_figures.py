"""The real field files. Expected figures were computed separately, in plain NumPy."""

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, optimize, sparse, stats

import geoinv_helpers as gi
from geoinv_course.field_data import loading as loader


def root_mean_square(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("forge_temperature", 459),
        ("wisconsin_magnetic", 6785),
        ("south_africa_gravity", 14559),
        ("arrenaes_crosshole", 702),
        ("bern_valley", 40),
        ("anchorage_picks", 57),
        ("australia_rayleigh", 15661),
        ("sea_level", 968),
    ],
)
def test_every_row_is_loaded_with_its_credit(field_data, name, rows):
    table = field_data(name)
    # Too few column names would turn the first columns into the index.
    assert list(table.index) == list(range(rows))
    assert table.notna().any().all()
    assert set(table.attrs) == {"title", "credit", "licence", "url"}
    assert loader.local_path(name).stat().st_size == loader.DATA_SETS[name].size_bytes


@pytest.mark.parametrize(
    ("degree", "parameters", "rms", "correlation"),
    [
        (1, [21.753, 80.556], 3.369, 0.999),
        (2, [13.173, 100.493, -8.325], 1.528, 0.995),
    ],
)
def test_forge_geotherm(field_data, degree, parameters, rms, correlation):
    log = field_data("forge_temperature").query("depth_m >= 100")
    fit = gi.least_squares(
        gi.polynomial_matrix(log.depth_m / 1000, degree), log.temperature_C
    )
    residuals = fit.residuals
    assert len(log) == 440
    assert fit.parameters == approx(parameters, abs=5e-4)
    assert root_mean_square(residuals) == approx(rms, abs=5e-4)
    neighbours = np.corrcoef(residuals[:-1], residuals[1:])[0, 1]
    assert neighbours == approx(correlation, abs=5e-4)


def test_wisconsin_columns_are_what_their_names_say(field_data):
    survey = field_data("wisconsin_magnetic")
    assert survey.base_station_nT.isna().sum() == survey.isna().sum().sum() == 6272
    for whole, parts, tolerance in [
        ("filtered_field_nT", ["total_field_nT", "diurnal_nT"], 1e-6),
        ("total_field_nT", ["igrf_nT", "anomaly_nT"], 1e-6),
        ("altitude_m", ["ground_elevation_m", "height_above_ground_m"], 0.5),
    ]:
        assert (survey[whole] - survey[parts].sum(axis=1)).abs().max() < tolerance


@pytest.mark.parametrize(
    ("column", "slope"), [("total_field_nT", 14.53), ("igrf_nT", 1.99)]
)
def test_wisconsin_regional(field_data, column, slope):
    line = field_data("wisconsin_magnetic").query("line == 113201")
    position = line[["easting_m", "northing_m"]].to_numpy()
    distance = np.linalg.norm(position - position[0], axis=1) / 1000
    fit = gi.least_squares(gi.polynomial_matrix(distance, 1), line[column])
    assert len(line) == 109
    assert distance[-1] == approx(33.43, abs=5e-3)
    assert fit.parameters[1] == approx(slope, abs=5e-3)


def test_bushveld_bouguer_anomaly(field_data):
    stations = field_data("south_africa_gravity")
    profile = stations[
        stations.latitude_deg.between(-25.3, -25.2, inclusive="neither")
        & stations.longitude_deg.between(25.5, 31)
    ]
    sine_squared = np.sin(np.radians(profile.latitude_deg)) ** 2
    # Somigliana's formula with the constants of WGS84.
    normal = (
        978032.53359
        * (1 + 0.00193185265241 * sine_squared)
        / np.sqrt(1 - 0.00669437999013 * sine_squared)
    )
    slab = 2 * np.pi * 6.6743e-11 * 2670 * 1e5
    bouguer = profile.gravity_mGal - normal + (0.3086 - slab) * profile.elevation_m
    assert len(profile) == 120
    # Rounding the slab to the usual 0.1119 mGal/m moves these by up to 0.1 mGal.
    assert [bouguer.min(), bouguer.max()] == approx([-162.4, -83.0], abs=0.1)
    sides = bouguer.groupby(profile.longitude_deg > 28.5)
    assert list(profile.longitude_deg[sides.idxmax()]) == approx([27.3, 29.8], abs=0.1)


def test_arrenaes_repeated_rays(field_data):
    rays = field_data("arrenaes_crosshole")
    assert len(rays.drop(columns=["time_ns", "sigma_ns"]).drop_duplicates()) == 611
    assert rays.duplicated().sum() == 78
    assert set(rays.sigma_ns) == {0.8}


def test_arrenaes_uniform_velocity(field_data):
    rays = field_data("arrenaes_crosshole")
    lengths = np.hypot(
        rays.receiver_x_m - rays.source_x_m, rays.receiver_depth_m - rays.source_depth_m
    )
    fit = gi.least_squares(lengths.to_frame(), rays.time_ns, sigma=rays.sigma_ns)
    assert 1 / fit.parameters[0] == approx(0.1423, abs=5e-5)
    assert np.mean((fit.residuals / 0.8) ** 2) == approx(9.92, abs=5e-3)


def test_arrenaes_tomography(field_data):
    rays = field_data("arrenaes_crosshole")
    A = gi.ray_matrix(
        rays[["source_x_m", "source_depth_m"]],
        rays[["receiver_x_m", "receiver_depth_m"]],
        np.linspace(0, 5, 21),
        np.linspace(0.5, 12.5, 49),
    )
    L = gi.difference_matrix((48, 20))
    fit = gi.tikhonov(A, rays.time_ns, 300, L=L, sigma=rays.sigma_ns)
    velocity = 1 / fit.parameters.reshape(48, 20)
    assert np.mean((fit.residuals / 0.8) ** 2) == approx(1.04, abs=0.02)
    assert [velocity.min(), velocity.max()] == approx([0.13, 0.16], abs=0.006)
    assert velocity[30:].mean() > velocity[:30].mean() + 0.01  # Row 30 is at 8 m.


@pytest.mark.parametrize(
    ("contrast", "mu", "rms", "greatest", "at_hole_26", "miss"),
    [
        (-300, 1e-3, 0.090, 242, 316, 46),
        (-300, 1e-4, 0.065, 288, 269, 43),
        (-250, 1e-3, 0.110, 293, 266, 37),
        (-200, 1e-3, 0.143, 367, 194, 36),
    ],
)
def test_bern_bedrock(field_data, contrast, mu, rms, greatest, at_hole_26, miss):
    stations = field_data("bern_valley").query("abs(offset_m) < 150")
    holes = gi.load_field_data("bern_valley", "holes").query("abs(offset_m) < 150")
    edges = np.arange(0, 3701, 100)
    centres = edges[1:] - 50
    tops = np.interp(centres, stations.distance_m, stations.elevation_m)
    across = edges - stations[["distance_m"]].to_numpy()
    to_top = stations[["elevation_m"]].to_numpy() - tops

    def corners(z):
        west, east = (
            x * np.log(np.hypot(x, z)) + z * np.arctan(x / z)
            for x in (across[:, :-1], across[:, 1:])
        )
        return (east - west).sum(axis=1)

    def misfits(log_thickness):
        t = np.exp(log_thickness)
        pull = corners(to_top + t) - corners(to_top + 1e-9)
        residuals = stations.residual_mGal.to_numpy() - 2 * 6.674e-6 * contrast * pull
        return np.r_[residuals / 0.13, np.sqrt(mu) * np.diff(t)]

    fit = optimize.least_squares(misfits, np.log(np.full(37, 100)), ftol=1e-5)
    bedrock = np.interp(holes.distance_m, centres, tops - np.exp(fit.x))
    deepest = holes.bedrock_elevation_m.argmin()
    assert (len(stations), len(holes)) == (34, 27)
    assert list(
        holes.iloc[deepest][["hole", "bedrock_elevation_m", "distance_m"]]
    ) == approx([26, 256, 1834], abs=0.5)
    assert 0.13 * root_mean_square(fit.fun[:34]) == approx(rms, abs=1e-3)
    assert [np.exp(fit.x.max()), bedrock[deepest]] == approx(
        [greatest, at_hole_26], abs=2
    )
    assert root_mean_square(bedrock - holes.bedrock_elevation_m) == approx(miss, abs=1)


def test_anchorage_times_agree_with_nonlinloc(field_data):
    picks = field_data("anchorage_picks").set_index("station")
    location = gi.load_field_data("anchorage_picks", "location").iloc[0]
    used = picks.dropna()
    assert list(used.index) == list(picks.index[picks.nonlinloc_weight > 0])
    assert len(used) == 35
    assert list(picks.index[picks.x_km.isna()]) == ["NP040_D0"]
    assert used.nonlinloc_residual_s.idxmax() == "AK_CAPN"
    # This holds on both sides of the change of minute.
    predicted = location.time_s + used.nonlinloc_travel_time_s
    assert list(used.time_s - predicted) == approx(
        list(used.nonlinloc_residual_s), abs=2e-4
    )
    assert list(location[:4]) == approx([2.73, 37.42, 44.94, 29.07], abs=5e-3)
    assert list(location[4:7]) == approx([1.0, 1.1, 3.2], abs=0.05)


@pytest.mark.parametrize(
    ("left_out", "answer", "rms"),
    [
        ("", [3.81, 37.58, 46.71, 29.12], 0.415),
        ("AK_CAPN", [3.31, 37.04, 44.91, 29.11], 0.285),
    ],
)
def test_anchorage_location_in_layers(field_data, left_out, answer, rms):
    picks = field_data("anchorage_picks").dropna().query("station != @left_out")
    tops, speeds = gi.load_field_data("anchorage_picks", "layers").to_numpy().T
    x, y, z, times = picks[["x_km", "y_km", "z_km", "time_s"]].to_numpy().T
    edges = np.r_[-np.inf, tops[1:], np.inf]

    def crossed(top, bottom):
        return np.diff(np.clip(edges, np.c_[top], bottom))

    def delay(thickness, ray):  # The intercept time for each ray parameter.
        return thickness @ np.sqrt(np.maximum(speeds[:, None] ** -2 - ray**2, 0))

    def residuals(source):
        distance = np.c_[np.hypot(x - source[0], y - source[1])]
        layer = np.searchsorted(tops, source[2]) - 1
        rays = np.sin(np.linspace(0, np.pi / 2, 500)) / speeds[layer]
        direct = (distance * rays + delay(crossed(z, source[2]), rays)).max(axis=1)
        for top, speed in zip(tops[layer + 1 :], speeds[layer + 1 :], strict=True):
            legs = crossed(z, top) + crossed(source[2], top)
            head = (distance / speed + delay(legs, 1 / speed)).ravel()
            tangents = np.tan(np.arcsin(np.minimum(speeds / speed, 1)))
            exists = distance.ravel() > legs @ tangents
            direct = np.where(exists, np.minimum(direct, head), direct)
        return times - source[3] - direct

    fit = optimize.least_squares(residuals, [0, 30, 40, 30], diff_step=1e-4)
    assert fit.x == approx(answer, abs=0.02)
    assert root_mean_square(fit.fun) == approx(rms, abs=1e-3)


def test_australia_map_agrees_with_its_authors(field_data):
    y = field_data("australia_rayleigh").slowness_s_per_km.to_numpy()
    A, R, cells, outline = (
        gi.load_field_data("australia_rayleigh", part)
        for part in ("path_matrix", "roughness_matrix", "cells", "outline")
    )
    assert A.sum(axis=1) == approx(1)
    assert np.sum(A.sum(axis=0) == 0) == 4801
    assert abs(R.data) == approx(1 / np.radians(0.3))
    for side, column in [("south_deg", "latitude_deg"), ("west_deg", "longitude_deg")]:
        assert cells[side].min() == approx(outline[column].min(), abs=0.3)
    stacked = sparse.vstack([A, 0.015 * R], format="csr")
    step = sparse.linalg.lsqr(stacked, np.r_[y - y.mean(), np.zeros(R.shape[0])])[0]
    reference = cells.reference_slowness_s_per_km.to_numpy()
    assert y.mean() == approx(0.31556, abs=5e-6)
    assert np.corrcoef(step, reference)[0, 1] == approx(0.9987, abs=1e-4)
    assert root_mean_square(y - A @ reference) == approx(0.00844, abs=5e-6)
    assert stats.kurtosis(y - A @ reference, fisher=False) == approx(29, abs=0.5)


def test_australia_held_out_pairs(field_data):
    paths = field_data("australia_rayleigh")
    A = gi.load_field_data("australia_rayleigh", "path_matrix")
    y = (paths.slowness_s_per_km - paths.slowness_s_per_km.mean()).to_numpy()
    held = (paths.pair % 5 == 0).to_numpy()
    assert (paths.pair.nunique(), held.sum()) == (13279, 3131)
    for steps, rms in [(1, 0.0140), (10, 0.0085), (26, 0.0076), (100, 0.0097)]:
        p = sparse.linalg.lsqr(A[~held], y[~held], iter_lim=steps)[0]
        assert root_mean_square((y - A @ p)[held]) == approx(rms, abs=1e-4)


def test_sea_level_errors_are_one_sigma(field_data):
    levels = field_data("sea_level")
    curve = gi.load_field_data("sea_level", "curve")
    assert levels.age_ka.nunique() == 674
    assert list(levels.iloc[0]) == approx([0.07, 0.58, 0.0725 / 2, 0.45 / 2])
    assert curve.level_m[0] == approx(-0.21, abs=0.01)  # Not the spurious −2.43.
    spanned = levels[levels.age_ka.between(0.2, 30.3)]
    residuals = spanned.level_m - np.interp(spanned.age_ka, *curve.to_numpy().T)
    assert len(spanned) == 956
    for sigmas, count in [(3, 232), (5, 87)]:
        beyond = abs(residuals) > sigmas * spanned.sigma_level_m
        assert beyond.sum() == count


def test_sea_level_as_a_gaussian_process(field_data):
    age, level, _, sigma = field_data("sea_level").to_numpy().T

    def matern(ages):
        lag = np.sqrt(3) * abs(np.subtract.outer(ages, age)) / 8.3
        return 59.4**2 * (1 + lag) * np.exp(-lag)

    weights = linalg.solve(matern(age) + np.diag(sigma**2 + 1), level - level.mean())
    ages = [6, 10, 14, 21]
    curve = gi.load_field_data("sea_level", "curve")
    assert level.mean() + matern(ages) @ weights == approx(
        [-2.8, -38.2, -89.1, -136.5], abs=0.1
    )
    assert np.interp(ages, curve.age_ka, curve.level_m) == approx(
        [-2.9, -39.8, -89.0, -129.4], abs=0.05
    )
