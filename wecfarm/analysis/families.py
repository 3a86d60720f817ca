"""Families of similar layouts, by PCA and K-means (the paper's section 3.6), and their mean layouts.

Layouts have the shape (layouts, devices, 2), in metres. Devices are interchangeable, so they are matched
between layouts before anything is measured or averaged, unless `match` is off.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

MAX_FAMILIES = 10
MAX_PAIRS = 5000
SILHOUETTE_SAMPLE = 1000


@dataclass(frozen=True, eq=False)
class Families:
    """Family 0 is the largest. `silhouette` is None if there is only one."""

    labels: np.ndarray  # (layouts,)
    components: np.ndarray  # (layouts, 2): the first two principal components, in metres
    explained_variance: float
    silhouette: float | None


def matched_to(reference: np.ndarray, layouts: np.ndarray) -> np.ndarray:
    """Each layout with its devices in the order that brings them closest to the reference's."""
    return np.array([layout[linear_sum_assignment(cdist(reference, layout, "sqeuclidean"))[1]] for layout in layouts])


def aligned(layouts: np.ndarray, match: bool) -> np.ndarray:
    """The layouts in one common order of devices: matched to the most central layout, then to their mean."""
    if not match:
        return layouts
    centres = layouts.mean(axis=1)
    # Sorting first makes the result independent of the order that the devices came in.
    layouts = np.array([layout[np.lexsort(layout.T)] for layout in layouts])
    layouts = matched_to(layouts[np.square(centres - centres.mean(axis=0)).sum(axis=1).argmin()], layouts)
    return matched_to(layouts.mean(axis=0), layouts)


def find_families(layouts: np.ndarray, lcoe: np.ndarray, match: bool) -> Families:
    """Of equally large families, the one with the lower median LCOE comes first."""
    from sklearn.decomposition import PCA  # Its import takes seconds, and most commands find no families.

    vectors = aligned(layouts, match).reshape(len(layouts), -1)
    if (vectors == vectors[0]).all():
        return Families(np.zeros(len(layouts), dtype=int), np.zeros((len(layouts), 2)), 1.0, None)
    analysis = PCA(2, svd_solver="full")
    with threadpool_limits(1):  # Threads add in varying order, which could change a result.
        components = analysis.fit_transform(vectors).round(3)
        labels, silhouette = _best_clusters(components)
    order = sorted(set(labels), key=lambda label: (-np.sum(labels == label), np.median(lcoe[labels == label])))
    return Families(np.argsort(order)[labels], components, float(analysis.explained_variance_ratio_.sum()), silhouette)


def _best_clusters(points: np.ndarray) -> tuple[np.ndarray, float | None]:
    """The labels of K-means with the K of the best silhouette, and that silhouette."""
    from sklearn.cluster import KMeans
    from sklearn.metrics import silhouette_score

    best_labels = np.zeros(len(points), dtype=int)
    best_score = None
    distinct = len(np.unique(points, axis=0))
    for count in range(2, min(MAX_FAMILIES, distinct, len(points) - 1) + 1):
        labels = KMeans(count, n_init=10, random_state=0).fit_predict(points)
        if len(set(labels[:SILHOUETTE_SAMPLE])) == 1:
            continue
        score = float(silhouette_score(points[:SILHOUETTE_SAMPLE], labels[:SILHOUETTE_SAMPLE]))
        if best_score is None or score > best_score:
            best_labels = labels
            best_score = score
    return best_labels, best_score


def mean_layout(layouts: np.ndarray, match: bool) -> np.ndarray:
    return aligned(layouts, match).mean(axis=0)


def diversity_m(layouts: np.ndarray) -> float:
    """The root mean square distance of the parks' centres from their mean."""
    return float(np.sqrt(layouts.mean(axis=1).var(axis=0).sum()))


def compactness_m(layout: np.ndarray) -> float:
    """The root mean square distance of the devices from the park's centre."""
    return float(np.sqrt(layout.var(axis=0).sum()))


def layout_rms_m(layouts: np.ndarray, match: bool) -> float:
    """The paper's Table 4: the mean over pairs of layouts of the RMS displacement of a device.

    Executions are independent, so where there are too many pairs, those of the first layouts stand for all.
    """
    pairs = MAX_PAIRS * min(1.0, (100 / layouts.shape[1]) ** 2)
    layouts = layouts[: int(np.sqrt(2 * pairs)) + 1]
    distances = []
    for index, layout in enumerate(layouts[:-1]):
        others = matched_to(layout, layouts[index + 1 :]) if match else layouts[index + 1 :]
        distances.append(np.sqrt(np.square(others - layout).sum(axis=2).mean(axis=1)))
    return float(np.concatenate(distances).mean()) if distances else 0.0
