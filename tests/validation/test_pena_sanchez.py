"""Peña-Sanchez et al. (2024): spectral control and KARRATU moorings."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, minimize

from tests.support.arrays import SPAR, study
from wecfarm import RunError
from wecfarm.papers.pena_sanchez.control import OVERSHOOT
from wecfarm.papers.pena_sanchez.costs import lease_cost, mooring_cost


@pytest.fixture(scope="module")
def problem():
    return study(*SPAR).problem


def solved(problem, layout=None, **changes):
    own = replace(problem, study=replace(problem.study, **changes))
    controller, unit = own.dynamics(own.layout(8, 11, 45) if layout is None else layout)
    excitation = unit * own.seas[own.climate.hs_m.argmax(), 0][:, None]
    return controller, excitation, controller.solve(excitation)


def test_without_limits_control_reaches_the_theoretical_maximum(problem):
    controller, force, motion = solved(problem, position_limit_m=None, mooring_n_s_per_m=0)
    most = (
        np.einsum("fi,fi->", force.conj(), np.linalg.solve(controller.impedance.real, force[..., None])[..., 0]).real
        / 8
    )
    assert (
        (controller.trace(motion.force) * controller.trace(motion.velocity)).sum(axis=1).mean()
        == pytest.approx(most, rel=0.005)
        == motion.power_w
    )


def test_limits_hold_between_collocation_points_and_tighter_ones_never_gain(problem):
    powers = []
    for position, force in ((None, None), (5, None), (2, None), (2, 2e5), (1, 2e5), (1, 1.2e5)):
        controller, _, motion = solved(problem, position_limit_m=position, force_limit_n=force)
        between = np.exp(-1j * controller.omega * np.linspace(0, 40, 20_011)[:, None])
        for amplitudes, limit in ((1j * motion.velocity / controller.omega[:, None], position), (motion.force, force)):
            assert np.abs((between @ amplitudes).real).max() <= (limit or np.inf) * (1 + OVERSHOOT + 1e-5)
        powers.append(motion.power_w)
    assert OVERSHOOT < 0.005 and (np.diff(powers) < 0).all()
    with pytest.raises(RunError, match="force_limit_n"):
        solved(problem, position_limit_m=0.01, force_limit_n=10.0)


def test_the_program_against_a_general_solver(problem):
    controller, force, motion = solved(problem, np.zeros((1, 2)), position_limit_m=1.5)
    force, damping = force[:, 0], controller.impedance[:, 0, 0].real

    def loss(x):
        velocity = x.view(complex)
        return -((force.conj() * velocity).real - damping * np.abs(velocity) ** 2).sum() / 2 / motion.power_w

    positions = np.ascontiguousarray((1j * controller.phasors / controller.omega).conj()).view(float)
    found = minimize(
        loss,
        np.zeros(2 * len(force)),
        method="SLSQP",
        constraints=LinearConstraint(positions, -1.5, 1.5),
        options={"ftol": 1e-10, "maxiter": 500},
    )
    assert -found.fun == pytest.approx(1, rel=1e-4)


def test_two_devices_moorings_and_the_lease(problem):
    costs = replace(
        problem.costs, anchor_eur=1000, installation_eur=0, chain_eur_per_m=7, chain_m=10, side_eur_per_m=0.3
    )
    anchor, chain, side = 1000, 70, 0.3 * 10
    assert mooring_cost([9], 5, costs) == pytest.approx(2 * (4 * anchor + 4 * chain + 4 * side))
    assert (
        mooring_cost([8], 5, costs) == mooring_cost([3], 5, costs) == pytest.approx(6 * anchor + 8 * chain + 8 * side)
    )
    assert mooring_cost([2], 5, costs) == pytest.approx(6 * anchor + 6 * chain + 7 * side)
    per_metre = (4 * anchor + 4 * chain + 4 * side + 4 * 44) / (3 * 40)
    assert lease_cost([2, 9], 5, replace(costs, installation_eur=44)) == pytest.approx(per_metre * (55 + 40))
