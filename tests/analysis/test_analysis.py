import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score, silhouette_score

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


@pytest.mark.parametrize("seed", range(6))
def test_families_are_those_of_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    layouts = rng.uniform(0, 4000, (rng.choice([8, 60]), 1, 2)) + rng.normal(0, 300, (1, 4, 2))
    layouts += rng.normal(0, 100, layouts.shape)
    families, analysis = find_families(layouts, np.ones(len(layouts)), match=False), PCA(2, svd_solver="full")
    components = analysis.fit_transform(layouts.reshape(len(layouts), -1)).round(3)
    trials = [KMeans(k, n_init=10, random_state=0).fit_predict(components) for k in range(2, min(11, len(layouts)))]
    labels = max(trials, key=lambda trial: silhouette_score(components, trial))
    assert families.components == pytest.approx(components, abs=1.5e-3)
    assert families.explained_variance == pytest.approx(analysis.explained_variance_ratio_.sum())
    assert adjusted_rand_score(families.labels, labels) == 1
    assert families.silhouette == pytest.approx(silhouette_score(components, labels))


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
