"""The built-in wave solver against theory and against SWAN."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.io import loadmat
from scipy.optimize import brentq

import wecfarm
from tests.support.sites import bay, problems_on, site_config
from wecfarm.geo.grid import Grid
from wecfarm.optimisers.exact import solve_optimum
from wecfarm.site.climate import read_climate
from wecfarm.site.file import read_site
from wecfarm.site.state_fields import state_fields
from wecfarm.waves import progress, solved
from wecfarm.waves import states as solver
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.energy_balance import PeriodBalance, heading_bins
from wecfarm.waves.propagation import breaking_nodes, mean_power
from wecfarm.waves.spectrum import (
    RELATIVE_FREQUENCIES,
    energy_period_ratio,
    group_velocity,
    jonswap_shares,
    local_power,
    spreading,
    wavenumber,
)


def states(*rows):
    hs, tp, direction, weight = np.array(rows, dtype=float).T
    return Climate(tuple(map(str, range(len(rows)))), hs, tp, direction, weight / weight.sum())


def solve_period(grid, depth, period_s, spectra, friction, sides):
    balance = PeriodBalance(grid, depth, period_s, friction)
    balance.solve_offshore(spectra, sides)
    return balance.moments(), balance.speed


MIXED = states((1, 6, 20, 5), (2.5, 11, 320, 3), (4, 14, 290, 1), (1.5, 8, 80, 1))
# SWAN's own result for TU Delft's refraction benchmark, a11refr, whose output does not give SWAN's version:
# the distance up the slope in metres, Hs in metres, and the heading in degrees anticlockwise from +x.
SWAN_ON_THE_SLOPE = [
    (400, 0.9998, 118.8),
    (800, 1.002, 117.5),
    (1600, 1.019, 114.3),
    (2400, 1.066, 110.2),
    (2800, 1.113, 107.7),
    (3200, 1.198, 104.5),
    (3400, 1.269, 102.7),
    (3560, 1.356, 100.9),
]


def test_the_dispersion_relation():
    for period, depth in np.random.default_rng(0).uniform([1, 0.05], [30, 300], (50, 2)):
        omega = 2 * np.pi / period
        assert wavenumber(omega, depth) == pytest.approx(
            brentq(lambda k: 9.81 * k * np.tanh(k * depth) - omega**2, 1e-6, 50), rel=1e-8
        )


def test_deep_water_gives_the_textbook_power():
    grid = Grid(np.arange(12.0) * 100, np.arange(9.0) * 100)
    climate = states((2, 8 / energy_period_ratio(3.3), 300, 1))
    power, height = mean_power(grid, np.full(grid.shape, 2000.0), climate, Physics())
    assert power == pytest.approx(15_700, rel=2e-3) and height == pytest.approx(2, rel=1e-3)
    assert local_power(np.array(2.0), np.array(8.0), np.array(2000.0), 3.3) == pytest.approx(15_700, rel=2e-3)


def test_the_plane_slope_matches_snells_law_and_swan():
    """Waves of 1 m and 10 s start in 20 m of water, 30 degrees off the normal of a slope of 1 in 200."""
    grid, omega = Grid(np.linspace(0, 20_000, 26), np.linspace(0, 4000, 101)), 2 * np.pi / 10
    depth = np.repeat(20 - grid.y[:, None] / 200, 26, axis=1)
    moments, _ = solve_period(grid, depth, 10.0, spreading(heading_bins(144), np.array([150.0]), 2.5) / 16, 0, "S")
    deeper = depth[:, 0] > 2
    variance, east, north = moments[:, 0, deeper, 12]
    hs, heading, h = 4 * np.sqrt(variance), np.degrees(np.arctan2(north, east)), depth[deeper, 0]

    k = np.array([brentq(lambda k: 9.81 * k * np.tanh(k * one) - omega**2, 1e-6, 50) for one in h])
    angle = np.arcsin(np.sin(np.radians(30)) * k[0] / k)
    shoreward_speed = omega / k * (0.5 + k * h / np.sinh(2 * k * h)) * np.cos(angle)
    assert hs == pytest.approx(np.sqrt(shoreward_speed[0] / shoreward_speed), rel=0.00125)
    assert heading == pytest.approx(90 + np.degrees(angle), rel=0.01)

    y, swans_hs, swans_heading = np.array(SWAN_ON_THE_SLOPE).T
    assert np.interp(y, grid.y[deeper], hs) == pytest.approx(swans_hs, rel=0.005)
    assert np.interp(y, grid.y[deeper], heading) == pytest.approx(swans_heading, rel=0.01)


def test_friction_decays_exponentially():
    grid, omega = Grid(np.linspace(0, 4e6, 5), np.linspace(0, 5000, 251)), 2 * np.pi / 10
    moments, speed = solve_period(
        grid, np.full(grid.shape, 8.0), 10.0, spreading(heading_bins(144), np.array([180.0]), 2.5), 0.038, "S"
    )
    rate = 0.038 * (omega / 9.81 / np.sinh(8 * wavenumber(omega, 8.0))) ** 2 / speed[0, 0]
    assert moments[0, 0, :, 2] == pytest.approx(np.exp(-rate * grid.y), rel=2e-3)


def test_land_casts_a_shadow_whichever_way_the_grid_is_turned():
    grid, depth = Grid(np.arange(41.0) * 50, np.arange(41.0) * 50), np.full((41, 41), 200.0)
    depth[28:31, 10:26] = np.nan
    power = mean_power(grid, depth, states((2, 8, 0, 1)), Physics())[0]
    assert power[26, 18] < 0.05 * power[35, 18] and power[26, 38] > 0.97 * power[35, 18]
    for turns in (1, 2, 3):
        turned = mean_power(grid, np.rot90(depth, turns), states((2, 8, 90 * turns, 1)), Physics())[0]
        assert turned == pytest.approx(np.rot90(power, turns), abs=1e-3 * power.max())


@pytest.mark.slow
@pytest.mark.parametrize("breaking", [False, True])
@pytest.mark.parametrize("flux", ["omnidirectional", "net"])
def test_one_solve_equals_the_states_solved_singly(flux, breaking):
    site, physics = bay(), Physics(flux=flux, breaking=breaking)
    singly = [
        mean_power(site.grid, site.depth, states((*row, 1)), physics)
        for row in zip(MIXED.hs_m, MIXED.tp_s, MIXED.direction_deg)
    ]
    expected = np.tensordot(MIXED.weight, [power for power, _ in singly], 1)
    assert mean_power(site.grid, site.depth, MIXED, physics)[0] == pytest.approx(expected, abs=0.005 * expected.max())
    ((_, heights, _, _),) = state_fields(replace(site, climate=MIXED, physics=physics))
    sea = site.depth > 5
    for height, (_, alone) in zip(heights, singly):
        assert height.reshape(site.grid.shape)[sea] == pytest.approx(alone[sea], rel=0.01)


def test_spectra_solved_together_get_what_each_gets_alone():
    site, spectra = bay(), spreading(heading_bins(36), np.linspace(300, 420, 7), 20)
    together, _ = solve_period(site.grid, site.depth, 9.0, spectra, 0.038, "NESW")
    for index, spectrum in enumerate(spectra):
        alone, _ = solve_period(site.grid, site.depth, 9.0, spectrum[None], 0.038, "NESW")
        assert together[:, index, site.depth > 2] == pytest.approx(alone[:, 0, site.depth > 2], abs=5e-3)


def test_breaking_on_a_beach_matches_battjes_and_janssens_equation():
    """Each frequency's flux, integrated up a slope of 1 in 100 with an exact Qb."""
    grid = Grid(np.arange(3.0) * 1e6, np.linspace(0, 2900, 581))
    depth = np.repeat(30 - grid.y[:, None] / 100, 3, axis=1)
    omega = 2 * np.pi / 12 * RELATIVE_FREQUENCIES

    def speed(y):
        return group_velocity(omega, wavenumber(omega, 30 - y / 100), 30 - y / 100)

    def slope(y, flux):
        variance, highest = flux / speed(y), 0.73 * (30 - y / 100)
        square = min(8 * variance.sum() / highest**2, 0.999)
        share = brentq(lambda q: 1 - q + square * np.log(q), 1e-300, square)
        return -share * (variance @ omega / variance.sum()) / (8 * np.pi) * highest**2 * variance / variance.sum()

    offshore = jonswap_shares(3.3) * 5**2 / 16 * speed(0)
    exact = solve_ivp(slope, (0, 2800), offshore, t_eval=grid.y[:561:20], rtol=1e-6)
    expected = [4 * np.sqrt((flux / speed(y)).sum()) for y, flux in zip(exact.t, exact.y.T)]
    physics = Physics(spread_deg=5, friction_m2_per_s3=0, sides=("S",), breaking=True)
    assert expected[-1] < 2
    assert mean_power(grid, depth, states((5, 12, 180, 1)), physics)[1][:561:20, 1] == pytest.approx(expected, rel=0.02)


def test_breaking_only_takes_away_and_does_not_depend_on_the_grids_turn():
    grid, rng = Grid(np.arange(31.0) * 50, np.arange(31.0) * 50), np.random.default_rng(0)
    x, y = grid.mesh()
    for east, north, direction in rng.uniform([500, 500, 0], [1000, 1000, 360], (3, 3)):
        depth = 60 - 57 * np.exp(-((x - east) ** 2 + (y - north) ** 2) / 300**2)
        linear, broken = (
            mean_power(grid, depth, states((5, 11, direction, 1)), Physics(breaking=on))[0] for on in (False, True)
        )
        assert (broken <= linear).all() and (broken / linear).min() < 0.3 and (broken == linear).mean() > 0.2
        turned = mean_power(grid, np.rot90(depth), states((5, 11, direction + 90, 1)), Physics(breaking=True))[0]
        assert turned == pytest.approx(np.rot90(broken), abs=2e-3 * broken.max())


def test_a_large_grids_blocks_change_nothing_and_progress_is_shown(monkeypatch, caplog, tmp_path):
    site = replace(bay(), climate=MIXED, physics=Physics(breaking=True))
    ((_, at_once, _, _),) = state_fields(site)
    monkeypatch.setattr(solved, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(solver, "_BLOCK_BYTES", 1e5)
    monkeypatch.setattr(solver, "_BATCH_BYTES", 2e5)
    monkeypatch.setattr(progress, "INTERVAL_S", -1)
    with caplog.at_level("INFO", "wecfarm"):
        blocks = [hs_m for _, hs_m, _, _ in state_fields(site)]
    assert len(blocks) > 5 and np.hstack(blocks) == pytest.approx(at_once, abs=2e-3)
    assert "over the seabed: 100%" in caplog.text and "each sea state: 50%" in caplog.text


def test_breaking_is_marked_in_the_shallows_only():
    site = bay()
    marked = breaking_nodes(site.depth, mean_power(site.grid, site.depth, MIXED, Physics())[1], MIXED)
    assert marked[(site.depth > 0.5) & (site.depth < 3)].all() and not marked[site.depth > 9].any()


@pytest.mark.slow
def test_santander_matches_swan(data, santander):
    climate, _ = read_climate(site_config(f"waves.path={data / 'santander/swan/states.csv'}").waves)
    deep, swan = santander.depth >= 15, santander.power
    net = mean_power(santander.grid, santander.depth, climate, Physics(flux="net"))[0]
    assert np.sqrt(np.mean((net - swan)[deep] ** 2)) / swan[deep].mean() < 0.0115
    whole = mean_power(santander.grid, santander.depth, climate, replace(Physics(), flux="omnidirectional"))[0]
    assert whole[deep].mean() / swan[deep].mean() == pytest.approx(1.07, abs=0.01)


def rms(ours, theirs, nodes):
    nodes = nodes & np.isfinite(theirs)
    return np.sqrt(np.mean((ours[nodes] - theirs[nodes]) ** 2)) / theirs[nodes].mean()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "storm"), [("storm_7m", (7, 14, 305, 1)), ("storm_11m", (11, 17, 312, 1))])
def test_storms_break_as_in_swan(data, santander, name, storm):
    swan, depth = loadmat(data / f"santander/storms/{name}.mat"), santander.depth
    expected = np.hypot(swan["Transp_x"], swan["Transp_y"]), swan["Hsig"]
    linear, broken = (
        mean_power(santander.grid, depth, states(storm), Physics(flux="net", breaking=on)) for on in (False, True)
    )
    for unbroken, ours, theirs, limit in zip(linear, broken, expected, (0.0485, 0.0215)):
        assert rms(ours, theirs, (depth >= 10) & (depth < 20)) < limit
        for deeper in ((depth >= 20) & (depth < 30), depth >= 30):
            assert rms(ours, theirs, deeper) <= rms(unbroken, theirs, deeper)


@pytest.mark.slow
@pytest.mark.parametrize("flux", ["omnidirectional", "net"])
def test_the_optimum_on_our_waves_is_as_good_on_swans(data, flux):
    folder = data / "santander" / "swan"
    keys = [f"bathymetry.path={folder / 'santander.bot'}", f"waves.path={folder / 'states.csv'}", f"waves.flux={flux}"]
    keys += ["crs=EPSG:25830", "landing=[431888,4814779]", "waves.nesting=false"]
    _, ours = problems_on(read_site(wecfarm.build_site([*keys, "output=ours.nc"])))
    from_swan = read_site(wecfarm.build_site([*keys, f"swan.folder={folder}", "waves.extreme_hs_m=11", "output=s.nc"]))
    for name, theirs in problems_on(from_swan)[1].items():
        chosen, best = (solve_optimum(one.form, 1e-4, 30) for one in (ours[name], theirs))
        assert theirs.evaluate(theirs.park.grid.points(chosen.nodes)).lcoe < 1.0034 * best.lcoe
    assert from_swan.extreme_hs[-1, 0] == pytest.approx(11, rel=0.01)
