"""David et al. (2022): tethers, power take-off, anchors and loads."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import approx_fprime, brentq
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform
from scipy.spatial.transform import Rotation

from tests.support.arrays import DISC, study
from wecfarm.energy.hydro.array import coefficients, plane_waves
from wecfarm.energy.hydro.power import impedance
from wecfarm.papers.david import costs as anchors
from wecfarm.papers.david.arrays import MODELS
from wecfarm.papers.david.pto import best_setting, reduce_to_ports


@pytest.fixture(scope="module")
def problem():
    return study(*DISC).problem


def anchor_count(problem, positions, orientation):
    return len(anchors.shared_anchors(problem.tethers.anchors(positions, orientation)))


def test_without_limits_the_optimiser_reaches_the_theoretical_maximum():
    """Their Fig. 6: a row of five in surge, sway and heave, in a wave of 10 s at 45 degrees."""
    body = study(
        *DISC, "device.motions=[Surge,Sway,Heave]", "hydro.periods=[10]", "study.heave_limit_m=null"
    ).problem.array.absorber.body
    row = np.column_stack([np.zeros(5), 97.0 * np.arange(5)])
    found = coefficients(body, row, plane_waves(body, row, np.radians([45.0])))
    free, each = impedance(body, found), np.eye(15)
    ports = reduce_to_ports(body.omega, free, found.excitation, each, each[:, :0], each, np.ones((1, 1)))
    start = np.array([-body.omega * np.diag(free[0]).imag, np.diag(free[0]).real])
    force = found.excitation[0, 0]
    most = (force.conj() @ np.linalg.solve(found.radiation_damping[0], force)).real / 8
    assert ports.with_gradients(start)[0] < 0.99 * most
    assert ports.with_gradients(best_setting(ports, start, tolerance=1e-9))[0] == pytest.approx(most, rel=0.005)


def test_gradients_against_finite_differences(problem):
    ports = problem.ports(np.array([[0, 0], [60, 90.0]]), np.array([0.3, 1.0]))
    setting = np.array([[3e6, 5e6], [2e6, 4e6]])
    _, gradient, _, slopes = ports.with_gradients(setting)
    for index, expected in ((0, gradient.ravel()), (2, slopes.reshape(2, 4))):
        assert approx_fprime(
            setting.ravel(), lambda x, index=index: ports.with_gradients(x.reshape(2, 2))[index], 1.0
        ) == pytest.approx(expected, rel=1e-3, abs=1e-13)


def test_tethers_against_their_exact_lengths(problem):
    tethers, turn = replace(problem.tethers, motions=list(range(6))), np.array([0.7])
    bearings = tethers.bearings(turn)[0]
    arms = np.column_stack(
        [tethers.attachment[0] * np.cos(bearings), tethers.attachment[0] * np.sin(bearings), np.full(3, -2.5)]
    )
    feet = np.column_stack([tethers.anchors(np.zeros((1, 2)), turn), np.full(3, -28.5)])

    def lengths(motion):
        return np.linalg.norm(motion[:3] + Rotation.from_rotvec(motion[3:]).apply(arms) - feet, axis=1)

    assert pytest.approx(tethers.stretch(turn)[0], abs=1e-4) == approx_fprime(np.zeros(6), lengths, 1e-7).T
    curvature = approx_fprime(
        np.zeros(6), lambda motion: approx_fprime(motion, lambda at: lengths(at).sum(), 1e-5), 1e-4
    )
    assert tethers.geometric_stiffness() / tethers.pretension_n == pytest.approx(curvature, abs=0.02)
    assert 1.5 * tethers.pretension_n == pytest.approx(0.2 * 1025 * 9.81 * np.pi * 12.5**2 * 5, rel=0.01)


def test_the_heave_limit_holds_and_power_never_rises_as_it_tightens(problem):
    ports, powers = problem.ports(np.array([[0, 0], [0, 97.0]]), np.zeros(2)), []
    for limit in (None, 1.2, 0.9, 0.7):
        power, _, heave, _ = ports.with_gradients(
            best_setting(ports, problem.alone.setting.repeat(2, axis=1), problem.bounds, limit)
        )
        assert heave.max() <= (limit or np.inf)
        powers.append(power)
    assert powers == sorted(powers, reverse=True) and powers[-1] < 0.9 * powers[0]


def test_anchors_are_shared_at_97_m_and_five_devices_reach_nine(problem):
    for gap, count in ((97, 5), (104, 6)):
        assert anchor_count(problem, np.array([[0, 0], [0, gap]]), np.zeros(2)) == count
    grid, rng = MODELS["grid"](5, 97), np.random.default_rng(0)
    trapezoids = [np.array([[0, 0], [1, 0], [2, 0], [0, 1], [1, 1]]) * side for side in (1, -1)]
    assert sorted(anchor_count(problem, *grid.layout((cells, 0.4))) for cells in trapezoids) == [9, 10]
    assert (
        min(
            anchor_count(problem, *grid.layout((grid.repaired(rng.integers(-1, 2, (5, 2)), rng), 0)))
            for _ in range(500)
        )
        == 9
    )


@pytest.mark.parametrize("name", MODELS)
def test_every_layout_keeps_its_spacing_and_some_share_anchors(problem, name):
    model, rng, counts = MODELS[name](7, 97), np.random.default_rng(0), []
    genome = model.random(rng)
    for step in range(1, 300):
        genome = model.local_mutation(genome, rng) if step % 5 else model.global_mutation(genome, step, rng)
        assert pdist(model.layout(genome)[0]).min() > 97 - 1e-6
        counts.append(anchor_count(problem, *model.layout(genome)))
    assert min(counts) < 18


def test_the_return_load():
    cycles = 20 * 365 * 24 * 3600 / 12
    assert anchors.return_load(np.array([[4e12]]), np.ones(1), np.full(1, 12.0), 20) == pytest.approx(
        np.sqrt(2 * 4e12 * np.log(cycles)), rel=1e-12
    )
    variance, weight = np.array([1, 3.9, 4.0]), np.array([0.9, 0.09, 0.01])
    root = brentq(lambda load: weight @ np.exp(-(load**2) / (2 * variance)) * cycles - 1, 1, 50)
    assert anchors.return_load(variance[:, None], weight, np.full(3, 12.0), 20) == pytest.approx(root, rel=1e-9)


def test_loads_on_a_shared_anchor_add_in_phase(problem):
    ports, setting = problem.ports(np.zeros((1, 2)), np.zeros(1)), problem.alone.setting
    apart, joined = (
        problem._respond(ports, setting, sharing, None).loads_n - problem._static_n * sharing.sum(axis=1)
        for sharing in (np.eye(3), np.ones((1, 3)))
    )
    # Together, the three tethers stretch by 3 cos(60) times the heave: surge and pitch cancel.
    vertical = 0.75 * ports.stiffness(setting)[:, 0] * ports.watched(setting, ports.strokes(setting))[:, 0]
    variance = np.tensordot(problem.array.squares, np.abs(vertical) ** 2 / 2)
    climate = problem.array.climate
    assert (
        joined == pytest.approx(anchors.return_load(variance[:, None], climate.weight, climate.tp_s, 20))
        and joined[0] < apart.sum()
    )


def test_the_load_cap_trades_power_for_cost(problem):
    capped = replace(problem, study=replace(problem.study, load_cap=0.5))
    free, limited = (
        own.solutions(np.array([[0, 0], [0, 200.0]]), np.zeros(2), np.random.default_rng(0))[0]
        for own in (problem, capped)
    )
    assert limited.inverse_q > free.inverse_q and limited.cost < free.cost and limited.load < 0.6


def test_the_cable_and_the_cost_metric(problem):
    layout = np.random.default_rng(1).uniform(0, 300, (9, 2))
    assert anchors.spanning_tree(layout)[1] == pytest.approx(minimum_spanning_tree(squareform(pdist(layout))).sum())
    assert np.linalg.norm(layout - anchors.substation(layout), axis=1).min() >= 50
    assert anchors.cost_metric(np.array([10e6, 20e6]), 500, problem.costs) == pytest.approx(
        5.65e4 * 30 + 2 * 2.9e5 + 400 * 500 + 4.5e6
    )
