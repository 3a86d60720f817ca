"""Giassi et al. (2020), and Sharp and DuPont."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.cluster import KMeans

from tests.support.arrays import BUOY, SMALL, study
from wecfarm.cables.straight import stars
from wecfarm.cables.substations import place_substations
from wecfarm.cost.published import unit_costs


@pytest.fixture(scope="module")
def clusters():
    return study(*BUOY)


def test_tables_3_and_4_follow_from_table_2(clusters):
    unit = unit_costs(clusters.config.cost)
    table_3 = {
        "foundation": 2125,
        "stator": 8100,
        "device": 80045,
        "device_installation": 4100,
        "substation_installation": 10_000,
        "cable_installation_per_m": 0.5,
    }
    assert {name: unit[name] for name in table_3} == table_3
    assert round(unit["buoy_repair_per_year"]) == 723 and round(unit["generator_repair_per_year"], -2) == 10_000


def test_lcoe_and_npv_by_hand(clusters):
    problem, hubs, hub_of = next(iter(clusters.problems.values())), np.zeros((2, 2)), np.arange(10) % 2
    layout = np.tile([30.0, 0], (10, 1))
    network = stars(layout, hubs, hub_of, 16_000)
    found = problem.costed(replace(problem.park, devices=10), layout, np.full(10, 300.0), 3000.0, network)
    capex = 800_450 + 300 * 46 + 32_000 * 74.5 + 168_000 + 2 * (41_000 + 20_000 + 32_300 * 0.5)
    opex, years = 10 * (722.8 + 9992.4) + 5000, (1.08 ** -np.arange(1, 21)).sum()
    assert (found.lcoe, found.npv_eur) == pytest.approx(
        ((capex + opex * years) / (3000 * years), (750_000 - opex) * years - capex)
    )


def test_substations_are_as_good_as_scikit_learns():
    for seed in range(5):
        layout = np.random.default_rng(seed).uniform(0, 280, (50, 2))
        places, member = place_substations(layout, 10)
        assert (
            np.square(layout - places[member]).sum() < 1.05 * KMeans(10, n_init=50, random_state=0).fit(layout).inertia_
        )
        assert np.array_equal(place_substations(layout[::-1], 10)[0], places)
        assert np.array_equal(member, np.linalg.norm(layout[:, None] - places, axis=-1).argmin(axis=1))


def test_a_row_facing_the_waves_wins_and_a_line_along_them_loses():
    lines = (
        study(*BUOY, "study.line_devices=26", "study.line_ratings_kw=[20,100]")
        .lines.set_index(["rated_kw", "line", "devices"])["lcoe"]
        .sort_index()
    )
    longest = lines[100].unstack()[25]
    assert longest["facing"] < longest["no_interaction"] < longest["along"] / 1.15
    assert lines[100, "facing", 26] > lines[100, "facing", 25] and (lines[100] < lines[20]).all()


def test_sharp_and_duponts_pair_under_both_controls():
    problems = study(*SMALL, "hydro.periods=[4,5,6,8]", "study.devices=2").problems
    pair = np.array([[0.0, 0], [3, 0]])
    assert problems["touching_optimal"].evaluate(pair).q == pytest.approx(1.47, abs=0.03)
    assert problems["touching_tuned"].evaluate(pair).q == pytest.approx(1, abs=0.03)
    assert problems["apart_tuned"].evaluate(pair).capex_eur == pytest.approx(3e7 * 2**0.6735)
