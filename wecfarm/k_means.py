"""K-means of points in a plane, from k-means++ starts (Arthur and Vassilvitskii 2007)."""

import numpy as np

from wecfarm.jit import kernel, kernel_inline


def k_means(points: np.ndarray, count: int, starts: int, rng: np.random.Generator) -> np.ndarray:
    """The centres (count, 2) of the best start."""
    points = np.array(points, dtype=float, order="C")
    best = np.zeros((count, 2))
    scratch = np.zeros((count, 2)), np.zeros((count, 3)), np.zeros(len(points))
    _best_start(points, rng.random((starts, count)), *scratch, best)
    return best


@kernel
def _best_start(
    points: np.ndarray,
    chances: np.ndarray,
    centres: np.ndarray,
    sums: np.ndarray,
    squares: np.ndarray,
    best: np.ndarray,
) -> None:
    least = np.inf
    for start in range(len(chances)):
        _seed_centres(points, chances[start], centres, squares)
        before = np.inf
        spread = _assign(points, centres, sums)
        while spread < before:
            before = spread
            _move(centres, sums)
            spread = _assign(points, centres, sums)
        if spread < least * (1 - 1e-12):
            least = spread
            for centre in range(len(centres)):
                best[centre, 0], best[centre, 1] = centres[centre, 0], centres[centre, 1]


@kernel_inline
def _square(points: np.ndarray, point: int, others: np.ndarray, other: int) -> float:
    return (points[point, 0] - others[other, 0]) ** 2 + (points[point, 1] - others[other, 1]) ** 2


@kernel
def _seed_centres(points: np.ndarray, chances: np.ndarray, centres: np.ndarray, squares: np.ndarray) -> None:
    """Each centre is a point, drawn by its squared distance from the centres so far."""
    chosen = int(chances[0] * len(points))
    for centre in range(len(centres)):
        if centre > 0:
            chosen = _weighted_choice(squares, chances[centre])
        centres[centre, 0], centres[centre, 1] = points[chosen, 0], points[chosen, 1]
        for point in range(len(points)):
            square = _square(points, point, centres, centre)
            if centre == 0 or square < squares[point]:
                squares[point] = square


@kernel
def _weighted_choice(weights: np.ndarray, chance: float) -> int:
    """The index that a uniform random number picks, if each is as likely as its weight."""
    total = 0.0
    for weight in weights:
        total += weight
    left = total * chance
    chosen = 0
    while chosen < len(weights) - 1 and left >= weights[chosen]:
        left -= weights[chosen]
        chosen += 1
    return chosen


@kernel
def _assign(points: np.ndarray, centres: np.ndarray, sums: np.ndarray) -> float:
    """Sum the x, y and number of each centre's nearest points. Returns the sum of their squared distances."""
    for centre in range(len(centres)):
        sums[centre, 0] = sums[centre, 1] = sums[centre, 2] = 0.0
    spread = 0.0
    for point in range(len(points)):
        nearest, least = 0, np.inf
        for centre in range(len(centres)):
            square = _square(points, point, centres, centre)
            if square < least:
                nearest, least = centre, square
        sums[nearest, 0] += points[point, 0]
        sums[nearest, 1] += points[point, 1]
        sums[nearest, 2] += 1
        spread += least
    return spread


@kernel
def _move(centres: np.ndarray, sums: np.ndarray) -> None:
    """Move each centre to the mean of its points."""
    for centre in range(len(centres)):
        if sums[centre, 2] > 0:
            centres[centre, 0] = sums[centre, 0] / sums[centre, 2]
            centres[centre, 1] = sums[centre, 1] / sums[centre, 2]
