import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

from wecfarm.analysis.families import diversity_m, find_families, layout_rms_m, mean_layout
from wecfarm.analysis.ranking import rank_combinations

SQUARE = np.array([[0.0, 0], [200, 0], [0, 200], [200, 200]])


def executions(*groups):
    return pd.DataFrame(
        [
            {"scenario": "s", "mutation_rate": rate, "selection_rate": 0.5, "lcoe": lcoe}
            for rate, group in enumerate(groups)
            for lcoe in group
        ]
    )


def shuffled_parks(centres, seed=0):
    rng = np.random.default_rng(seed)
    return np.array([rng.permutation(SQUARE + centre + rng.normal(0, 10, (4, 2))) for centre in centres])


def test_the_composite_score_by_hand():
    ranking = rank_combinations(executions([100.0, 104, 120], [110.0, 110, 110], [105.0, 130, 140])).set_index(
        "mutation_rate"
    )
    assert ranking.loc[0, ["best_cost", "median_cost", "p10_cost", "pct_within_5pct"]].tolist() == pytest.approx(
        [100, 104, 100.8, 200 / 3]
    )
    cv = np.std([100, 104, 120]) / 108, np.std([105, 130, 140]) / 125
    expected = [0.1 * cv[0] / cv[1] + 0.05 * 0.5, 0.4 + 0.3 * 6 / 26 + 0.15, 0.4 * 0.5 + 0.3 + 0.15 + 0.1 + 0.05]
    assert ranking.loc[[0, 1, 2], "score"].tolist() == pytest.approx(expected) and ranking.loc[
        [0, 1, 2], "rank"
    ].tolist() == [1, 2, 3]


def test_metrics_equal_everywhere_normalise_to_zero():
    ranking = rank_combinations(executions([100.0], [100.0 + 1e-13]))
    assert ranking["score"].tolist() == [0.05, 0.05] and ranking["rank"].tolist() == [1, 2]


def test_planted_families_are_found_whatever_the_order_of_devices():
    planted = np.repeat([2, 0, 1], [5, 20, 10])
    layouts = shuffled_parks(np.array([[0, 0], [3000, 0], [0, 4000]])[planted])
    families = find_families(layouts, np.ones(35), match=True)
    assert np.array_equal(families.labels, planted) and families.silhouette > 0.95
    assert np.array_equal(find_families(layouts[:, ::-1], np.ones(35), match=True).components, families.components)


def test_the_components_and_silhouette_by_hand():
    """Four parks of one device, at the corners of a rectangle of 400 m by 30 m."""
    layouts = np.array([[[0.0, 0]], [[0, 30]], [[400, 0]], [[400, 30]]])
    families = find_families(layouts, np.array([9.0, 9, 5, 5]), match=False)
    assert families.labels.tolist() == [1, 1, 0, 0]
    assert np.abs(families.components) == pytest.approx(np.tile([200, 15], (4, 1)))
    assert families.explained_variance == pytest.approx(1)
    assert families.silhouette == pytest.approx(1 - 30 / np.mean([400, np.hypot(400, 30)]))


def test_matching_keeps_a_park_from_collapsing():
    layouts = shuffled_parks(np.zeros((60, 2)))
    assert np.sort(pdist(mean_layout(layouts, match=True))) == pytest.approx(np.sort(pdist(SQUARE)), abs=8)
    assert pdist(mean_layout(layouts, match=False)).max() < 80
    assert layout_rms_m(layouts, match=True) == pytest.approx(20, rel=0.1)
    assert layout_rms_m(layouts, match=False) == pytest.approx(pdist(layouts.reshape(60, -1)).mean() / 2)
    assert diversity_m(np.array([SQUARE, SQUARE + [60, 80]])) == pytest.approx(50)


@pytest.mark.parametrize(
    ("centres", "sizes"),
    [([0], [1]), ([0, 900], [2]), ([0] * 9, [9]), ([0, 900, 900], [2, 1]), ([0] * 5 + [900] * 6, [6, 5])],
)
def test_few_or_identical_layouts(centres, sizes):
    layouts = SQUARE + np.array(centres, dtype=float)[:, None, None]
    families = find_families(layouts, np.ones(len(centres)), match=True)
    assert np.bincount(families.labels).tolist() == sizes and (families.silhouette is None) == (len(sizes) == 1)
