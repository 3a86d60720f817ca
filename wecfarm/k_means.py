"""K-means of points in a plane, from k-means++ starts (Arthur and Vassilvitskii 2007)."""

from collections.abc import Callable

import numpy as np

from wecfarm.jit import kernel, kernel_inline


def k_means(
    points: np.ndarray,
    count: int,
    starts: int,
    draw: Callable[[tuple[int, int]], np.ndarray],
    trials: int = 1,
    tolerance: float = 0.0,
) -> np.ndarray:
    """The centres (count, 2) of the best start. `draw` gives uniform random numbers of a shape.

    A start takes each centre as the best of `trials` points. It ends when the squares of the centres' steps sum to
    no more than `tolerance` times the points' variance.
    """
    points, chances = np.array(points, dtype=float, order="C"), draw((starts, 1 + (count - 1) * trials))
    best, least_step = np.zeros((count, 2)), tolerance * points.var(axis=0).mean()
    scratch = np.zeros((count, 2)), np.zeros((count, 3)), np.zeros(len(points))
    _best_start(points, chances, trials, least_step, *scratch, best)
    return best


@kernel
def _best_start(
    points: np.ndarray,
    chances: np.ndarray,
    trials: int,
    least_step: float,
    centres: np.ndarray,
    sums: np.ndarray,
    squares: np.ndarray,
    best: np.ndarray,
) -> None:
    least = np.inf
    for start in range(len(chances)):
        _seed_centres(points, chances[start], trials, centres, squares)
        spread, before, step = _assign(points, centres, sums), np.inf, np.inf
        while spread < before and step > least_step:
            step = _move(centres, sums)
            spread, before = _assign(points, centres, sums), spread
        if spread < least * (1 - 1e-12):
            least = spread
            for centre in range(len(centres)):
                best[centre, 0], best[centre, 1] = centres[centre, 0], centres[centre, 1]


@kernel_inline
def _square(points: np.ndarray, point: int, others: np.ndarray, other: int) -> float:
    return (points[point, 0] - others[other, 0]) ** 2 + (points[point, 1] - others[other, 1]) ** 2


@kernel
def _seed_centres(
    points: np.ndarray, chances: np.ndarray, trials: int, centres: np.ndarray, squares: np.ndarray
) -> None:
    """Each centre is a point, drawn by its squared distance from the centres so far."""
    chosen = int(chances[0] * len(points))
    for centre in range(len(centres)):
        centres[centre, 0], centres[centre, 1], total, least = points[chosen, 0], points[chosen, 1], 0.0, np.inf
        for point in range(len(points)):
            square = _square(points, point, centres, centre)
            squares[point] = square if centre == 0 else min(square, squares[point])
            total += squares[point]
        for chance in chances[1 + centre * trials : 1 + (centre + 1) * trials]:
            left, drawn, spread = total * chance, 0, 0.0
            while drawn < len(points) - 1 and left >= squares[drawn]:
                left, drawn = left - squares[drawn], drawn + 1
            for point in range(len(points) if trials > 1 else 0):
                spread += min(squares[point], _square(points, point, points, drawn))
            if spread < least:
                chosen, least = drawn, spread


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
            nearest, least = (centre, square) if square < least else (nearest, least)
        sums[nearest, 0] += points[point, 0]
        sums[nearest, 1] += points[point, 1]
        sums[nearest, 2] += 1
        spread += least
    return spread


@kernel
def _move(centres: np.ndarray, sums: np.ndarray) -> float:
    """Move each centre to the mean of its points. Returns the sum of the squared steps."""
    step = 0.0
    for centre in range(len(centres)):
        for axis in range(2 if sums[centre, 2] > 0 else 0):
            mean = sums[centre, axis] / sums[centre, 2]
            step, centres[centre, axis] = step + (mean - centres[centre, axis]) ** 2, mean
    return step
