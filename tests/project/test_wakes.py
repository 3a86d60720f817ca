import numpy as np
import pytest

from tests.support.projects import sea, shelf
from tests.support.sites import ORIGIN
from wecfarm import Constraints, Device, PowerMatrix, Problem
from wecfarm.waves.climate import Climate, Physics

RM3 = Device(diameter_m=20, rated_kw=286)
SHADOWED = PowerMatrix("builtin:rm3", shadows=True, pto_efficiency=0.8)


def flat_sea(from_deg=270.0, spread_deg=20):
    one = Climate(("a",), np.array([2.25]), np.array([10.3]), np.array([from_deg]), np.array([1.0]))
    physics = Physics(sides=("N", "S", "E", "W"), spread_deg=spread_deg, friction_m2_per_s3=0)
    return Problem(sea(np.full((31, 31), 70.0), 100.0, [[0.0, 0]], one, physics), 2, RM3, energy=SHADOWED)


@pytest.mark.parametrize("from_deg", [0.0, 60.0, 200.0, 270.0])
def test_a_wake_lies_downwave_and_fades_with_distance(from_deg):
    problem, centre = flat_sea(from_deg), ORIGIN + 1500
    ahead = -np.array([np.sin(np.radians(from_deg)), np.cos(np.radians(from_deg))])
    near, far, beside = (
        problem.evaluate([centre, centre + step]).wake_loss
        for step in (400 * ahead, 800 * ahead, 400 * ahead[::-1] * [1, -1])
    )
    assert near[0] == pytest.approx(0, abs=1e-9)
    assert near[1] == pytest.approx(2 * far[1], rel=0.02)
    assert beside.max() < 0.01 * near[1]


def test_a_ring_of_devices_misses_the_power_that_the_one_inside_absorbed():
    """What is missing, summed round a circle, is what was absorbed: the spreading only shares it out."""
    turns, missing = np.exp(2j * np.pi * np.arange(72) / 72), []
    for spread_deg in (12, 30):
        problem = flat_sea(spread_deg=spread_deg)
        pairs = [ORIGIN + 1500 + [[0, 0], [600 * turn.real, 600 * turn.imag]] for turn in turns]
        missing.append(np.mean([problem.evaluate(pair).wake_loss[1] for pair in pairs]) * 2 * np.pi * 600)
    alone = problem.evaluate([ORIGIN + 1500])
    width_m = 1e6 * alone.aep_mwh / 8760 / SHADOWED.availability / 0.8 / problem.site.power[15, 15]
    assert missing[0] == pytest.approx(missing[1], rel=0.03)
    assert missing[0] == pytest.approx(width_m, rel=0.25)  # The matrix is only roughly proportional to Hs².


def test_uncounted_wakes_get_a_warning_only_above_two_percent():
    unshadowed = PowerMatrix("builtin:rm3", pto_efficiency=0.8)
    problem = Problem(shelf(), 9, RM3, Constraints(min_depth_m=40), unshadowed)
    block = np.indices((3, 3)).reshape(2, -1).T
    tight, wide = (ORIGIN + [2000, 3000] + step_m * block for step_m in (80, 600))
    counted = problem.replace(energy=SHADOWED)
    loss = 1 - counted.evaluate(tight).aep_mwh / problem.evaluate(tight).aep_mwh
    assert loss > 0.02
    assert any(f"{loss:.1%}" in warning for warning in problem.evaluate(tight).warnings)
    assert "from each other" not in " ".join(problem.evaluate(wide).warnings + counted.evaluate(tight).warnings)
