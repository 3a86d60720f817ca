"""Wake losses against SNL-SWAN (SWAN 41.20, commit 0ce6a5e).

Its RM3s are obstacles 20 m wide that absorb their matrix's power over 0.8, in square parks on a flat seabed at 70 m.
The sea is JONSWAP 3.3 with Hs 2.25 m, Tp 10.3 s and 20 degrees of spread, and runs square to the rows.
"""

import numpy as np
import pytest

import wecfarm
from tests.support.projects import flat_shelf
from tests.support.sites import ORIGIN

# The devices in a row, their spacing in metres, and the park's loss in percent.
SNL_SWAN = [(5, 60, 12.74), (5, 100, 7.70), (5, 200, 3.98), (3, 600, 0.76)]


@pytest.fixture(scope="module")
def problem():
    energy = wecfarm.PowerMatrix("builtin:rm3", shadows=True, pto_efficiency=0.8)
    return wecfarm.Problem(flat_shelf(70), device=wecfarm.Device(diameter_m=20, rated_kw=286), energy=energy)


@pytest.mark.parametrize(("count", "spacing_m", "park_percent"), SNL_SWAN)
def test_parks_lose_what_they_do_in_snl_swan(problem, count, spacing_m, park_percent):
    layout = ORIGIN + 1000 + spacing_m * np.indices((count, count)).reshape(2, -1).T
    park = problem.evaluate(layout)
    alone_mwh = problem.evaluate(layout[:1]).aep_mwh
    lost_percent = 100 * (1 - park.device_mwh / alone_mwh)
    assert 100 * park.shadow_loss == pytest.approx(lost_percent, abs=1e-3)
    assert lost_percent.mean() == pytest.approx(park_percent, abs=0.7)
    assert lost_percent.mean() == pytest.approx(park_percent, rel=0.2)
