"""Tables 5, 6 and A1-A4 of the Todos Santos paper, from its three star layouts' LCOEs."""

from types import SimpleNamespace

import numpy as np
import pytest

from wecfarm.analysis.scenarios import steps
from wecfarm.papers.todos_santos.sensitivity import efficiency_envelope, mooring_scaling

ENVELOPES = {
    (153.36, 1.0078): [
        [852, 568, 426],
        [807, 538, 404],
        [767, 511, 383],
        [761, 507, 380],
        [730, 487, 365],
        [697, 465, 349],
    ],
    (233.38, 1.0047): [
        [1297, 864, 648],
        [1228, 819, 614],
        [1167, 778, 583],
        [1161, 774, 581],
        [1111, 741, 556],
        [1061, 707, 530],
    ],
    (270.81, 1.0175): [
        [1504, 1003, 752],
        [1425, 950, 713],
        [1354, 903, 677],
        [1331, 887, 665],
        [1290, 860, 645],
        [1231, 821, 615],
    ],
}


@pytest.mark.parametrize(("lcoe", "q"), ENVELOPES)
def test_tables_a1_to_a3(lcoe, q):
    # The study's inputs are rounded to 0.01 themselves, which the scaling enlarges up to 1 / (0.2 x 0.9) times.
    assert efficiency_envelope(lcoe, (0.9, 0.95, 1, q, 1.05, 1.1)) == pytest.approx(
        np.array(ENVELOPES[lcoe, q]), abs=0.5 + 0.005 / 0.18
    )


@pytest.mark.parametrize(
    ("factor", "lcoe", "added", "percent"),
    [(0.5, 252.09, 18.72, 8.0), (1, 270.81, 37.43, 16.0), (1.5, 289.52, 56.15, 24.1)],
)
def test_table_a4(factor, lcoe, added, percent):
    row = mooring_scaling(233.38, 270.81, factor)
    assert row[:2] == pytest.approx((lcoe, added), abs=0.005001)
    assert round(row[2], 1) == percent


def test_tables_5_and_6():
    published = ((153.36, 0.627, 4, (4693, 5684)), (233.38, 0.709, 3, (4851, 5754)), (270.81, 0.855, 2, (4700, 5745)))
    scenarios = {}
    for lcoe, silhouette, k, centre in published:
        star = SimpleNamespace(lcoe=lcoe, layout=np.array([centre]))
        scenarios[str(k)] = SimpleNamespace(star=star, optimum=star, silhouette=silhouette, families=range(k))
    for step, expected in zip(steps(scenarios), ((52.2, 13.1, 172), (16.0, 20.6, 151)), strict=True):
        assert (round(step.star.lcoe_change_percent, 1), round(step.silhouette_change_percent, 1)) == expected[:2]
        assert step.k_change == -1
        assert step.star.shift_m == pytest.approx(expected[2], abs=1)  # The centres are published to the metre.
