"""The best park of straight, evenly spaced rows, regular or staggered.

Devices stand exactly in line, and so between the grid's nodes. Many random patterns are scored, and the best of them
climb side by side.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wecfarm.errors import InputError
from wecfarm.problem.problem import Problem

# The columns of an array of patterns. SHIFT is how far along a short last row starts, from 0 to 1.
X, Y, BEARING, PITCH, LANE, PER_ROW, STAGGER, SHIFT = range(8)
CLIMBERS, STEPS, TRIES = 48, 60, 6
DRAWS_PER_CLIMBER, MOST_BATCHES = 100, 30
# Where no full rows fit, forbidden places stay empty, and the rows go on for up to so many places a device.
PLACES_WITH_GAPS = 3
# The cables of so many of the best patterns are laid, until one is feasible.
MOST_ROUTED = 6


@dataclass(frozen=True, eq=False)
class Rows:
    """`layout` is row by row. `has_gaps` says that places where no device may stand are left empty."""

    layout: np.ndarray
    pattern: np.ndarray
    count: int
    has_gaps: bool

    def as_data(self) -> dict[str, Any]:
        return vars(self) | {"layout": self.layout.tolist(), "pattern": self.pattern.tolist()}

    @staticmethod
    def from_data(data: dict[str, Any]) -> "Rows":
        return Rows(np.array(data["layout"]), np.array(data["pattern"]), data["count"], data["has_gaps"])

    def as_dict(self) -> dict[str, float | bool | None]:
        several = self.count > 1
        return {
            "rows": self.count,
            "per_row": int(self.pattern[PER_ROW]),
            "bearing_deg": float(np.degrees(self.pattern[BEARING]) % 180),
            "pitch_m": float(self.pattern[PITCH]),
            "lane_m": float(self.pattern[LANE]) if several else None,
            "staggered": bool(self.pattern[STAGGER]) and several,
            "has_gaps": self.has_gaps,
        }


def best_rows(problem: Problem, lane_m: float | None, seed: int = 0, start: Rows | None = None) -> Rows:
    """`lane_m` is the least distance between rows, by default the spacing. With a `start`, the search is shorter."""
    climbers = int(np.clip(CLIMBERS * (30 / problem.devices) ** 1.5, 3, CLIMBERS))
    if start is not None:
        climbers = max(climbers // 3, 3)
    lane_m = problem.park.spacing_m if lane_m is None else lane_m
    for has_gaps in (False, True):
        search = _Search(problem, lane_m, has_gaps, np.random.default_rng(seed))
        patterns, lcoe = search.drawn(climbers, start)
        if len(patterns) and (rows := search.best_of(*search.climbed(patterns, lcoe))) is not None:
            return rows
    raise InputError(
        f"park.pattern=rows: no rows of {problem.devices} devices with lanes of {lane_m:g} m were found to fit the "
        "allowed area. Lower park.lane_m or park.devices, or use park.pattern=free."
    )


@dataclass(frozen=True, eq=False)
class _Search:
    problem: Problem
    lane_m: float
    has_gaps: bool
    rng: np.random.Generator

    def drawn(self, count: int, start: Rows | None) -> tuple[np.ndarray, np.ndarray]:
        """Up to `count` feasible patterns: the best of each shape first, so that no one shape takes all the places."""
        batches = [] if start is None else [self._widened(start.pattern[None].copy())]
        scores = [self._lcoe(batch) for batch in batches]
        for _ in range(MOST_BATCHES):
            batches.append(self._random(count * DRAWS_PER_CLIMBER))
            scores.append(self._lcoe(batches[-1]))
            if np.isfinite(np.concatenate(scores)).sum() >= count * DRAWS_PER_CLIMBER / 3:
                break
        patterns, lcoe = np.concatenate(batches), np.concatenate(scores)
        order = np.argsort(lcoe, kind="stable")[: np.isfinite(lcoe).sum()]
        leaders = np.sort(np.unique(patterns[order][:, [PER_ROW, STAGGER]], axis=0, return_index=True)[1])
        leaders = leaders[: count // 2 + 1]
        chosen = np.r_[order[leaders], np.delete(order, leaders)][:count]
        return patterns[chosen], lcoe[chosen]

    def climbed(self, patterns: np.ndarray, lcoe: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        climbers = np.arange(len(patterns))
        for step in range(STEPS):
            if step == STEPS // 2:  # The worse half join the better.
                better = np.resize(np.argsort(lcoe, kind="stable")[: len(lcoe) // 2 + 1], len(lcoe))
                patterns, lcoe = patterns[better], lcoe[better]
            trials = self._varied(patterns.repeat(TRIES, axis=0))
            tried = self._lcoe(trials, lcoe.repeat(TRIES))
            best = climbers * TRIES + tried.reshape(-1, TRIES).argmin(axis=1)
            gained = tried[best] < lcoe
            patterns[gained], lcoe[gained] = trials[best[gained]], tried[best[gained]]
        return patterns, lcoe

    def best_of(self, patterns: np.ndarray, lcoe: np.ndarray) -> Rows | None:
        """Of those that are feasible with their cables. They are scored in full if that is quick."""
        problem = self.problem
        layouts, row_of, _ = self._layouts(patterns)
        if problem.form.is_exact:
            lcoe = np.array([problem.score(layout)[0] for layout in layouts])
        for best in np.unique(lcoe, return_index=True)[1][:MOST_ROUTED]:
            if problem.evaluate(layouts[best]).feasible:
                return Rows(layouts[best], patterns[best], len(np.unique(row_of[best])), self.has_gaps)
        return None

    def _random(self, count: int) -> np.ndarray:
        park, rng, devices = self.problem.park, self.rng, self.problem.devices
        nodes = rng.choice(np.flatnonzero(park.allowed), (count, 8))
        # Half are centred anywhere, and half on the most productive of eight nodes.
        pick = np.where(rng.random(count) < 0.5, 0, park.energy_mwh.flat[nodes].argmax(axis=1))
        patterns = np.empty((count, 8))
        patterns[:, [X, Y]] = park.grid.points(nodes[np.arange(count), pick])
        patterns[:, BEARING] = rng.uniform(0, 2 * np.pi, count)
        patterns[:, PITCH] = park.closest_m * (1 + rng.random(count) ** 4)
        patterns[:, LANE] = self.lane_m * (1 + 2 * rng.random(count) ** 4)
        patterns[:, PER_ROW] = np.ceil(devices / np.floor((devices + 1) ** rng.random(count)))
        patterns[:, STAGGER], patterns[:, SHIFT] = rng.integers(2, size=count), rng.random(count)
        return self._widened(patterns)

    def _varied(self, patterns: np.ndarray) -> np.ndarray:
        rng, count, closest_m = self.rng, len(patterns), self.problem.park.closest_m
        size = 10 ** rng.uniform(-1.7, 0.2, (count, 1))
        scales = [closest_m, closest_m, 0.3, 0.2 * closest_m, 0.3 * closest_m]
        patterns[:, :PER_ROW] += size * scales * rng.normal(size=(count, 5)) * (rng.random((count, 5)) < 0.6)
        patterns[:, PER_ROW] += rng.choice([-1, 0, 1], count, p=[0.07, 0.86, 0.07])
        patterns[:, STAGGER] = np.where(rng.random(count) < 0.07, 1 - patterns[:, STAGGER], patterns[:, STAGGER])
        patterns[:, SHIFT] = np.where(rng.random(count) < 0.1, rng.random(count), patterns[:, SHIFT])
        return self._widened(patterns)

    def _widened(self, patterns: np.ndarray) -> np.ndarray:
        """Widened until they keep the spacing and the lane."""
        spacing_m = self.problem.search_park.spacing_m
        patterns[:, PER_ROW] = patterns[:, PER_ROW].clip(1, self.problem.devices)
        patterns[:, PITCH] = np.maximum(patterns[:, PITCH], spacing_m)
        along_m = patterns[:, STAGGER] * patterns[:, PITCH] / 2
        clear_m = np.sqrt(np.maximum(spacing_m**2 - along_m**2, spacing_m**2 / 4))
        patterns[:, LANE] = np.maximum(patterns[:, LANE], np.maximum(clear_m, self.lane_m))
        return patterns

    def _layouts(self, patterns: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Positions (patterns, devices, 2), each device's row, and whether all devices of a pattern may stand."""
        park, devices = self.problem.park, self.problem.devices
        x, y, bearing, pitch_m, lane_m, per_row, stagger, shift = patterns.T[..., None]
        row, column = np.divmod(np.arange(devices * (PLACES_WITH_GAPS if self.has_gaps else 1)), per_row.astype(int))
        if not self.has_gaps:
            column = column + (row == row[:, -1:]) * np.rint(shift * (-devices % per_row))
        offsets = (column + stagger * (row % 2) / 2) * pitch_m + 1j * row * lane_m
        offsets = (offsets - offsets[:, :devices].mean(axis=1, keepdims=True)) * 1j * np.exp(-1j * bearing)
        points = np.stack([x + offsets.real, y + offsets.imag], axis=-1)
        allowed = park.grid.contains(points) & park.allowed.flat[park.nodes(points)]
        possible = allowed.sum(axis=1) >= devices
        allowed[possible] &= park.areas.allows(points[possible, :, 0], points[possible, :, 1])
        taken = np.arange(len(patterns))[:, None], np.argsort(~allowed, axis=1, kind="stable")[:, :devices]
        return points[taken], row[taken], allowed.sum(axis=1) >= devices

    def _lcoe(self, patterns: np.ndarray, to_beat: np.ndarray | float = np.inf) -> np.ndarray:
        """With each device on its nearest node; inf if a pattern is not feasible.

        The moorings are tried where they really lie, for the patterns that get below `to_beat`.
        """
        problem, (layouts, _, feasible) = self.problem, self._layouts(patterns)
        nodes, lcoe = problem.park.nodes(layouts), np.full(len(patterns), np.inf)
        feasible &= np.diff(np.sort(nodes)).all(axis=1)
        lcoe[feasible] = problem.objective.lcoe(nodes[feasible])
        if len(tried := np.flatnonzero(lcoe < to_beat)):
            points = layouts[tried].reshape(-1, 2)
            if problem.moorings is None:
                fit = ~problem.park.areas.in_setback(points)
            else:
                fit = problem.moorings.fit(problem.park, points)
            lcoe[tried[~fit.reshape(len(tried), -1).all(axis=1)]] = np.inf
        return lcoe
