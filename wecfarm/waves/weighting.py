"""How much of the year each observation stands for, so that the sampling does not bias the climate."""

import numpy as np
import pandas as pd

from wecfarm.waves.spectrum import mean_direction

DAY_S = 86_400.0
YEAR_S = 365.25 * DAY_S
MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# A month with fewer days of data than this counts for that much less.
THIN_MONTH_DAYS = 5.0
STEP_WINDOW = 4


def durations_s(time: np.ndarray) -> np.ndarray:
    """The seconds that each observation covers: the sampling step around it, never a gap.

    `time` may be in any order. Observations at one time share its duration.
    """
    unique, member, count = np.unique(time, return_inverse=True, return_counts=True)
    if len(unique) == 1:
        return np.full(len(time), 3600.0 / len(time))
    steps = pd.Series(np.diff(unique).astype(np.float64))
    usual = steps.rolling(2 * STEP_WINDOW + 1, center=True, min_periods=1).quantile(0.5, interpolation="lower")
    covered = np.minimum(np.minimum(steps, usual), DAY_S).to_numpy()
    # Half of the step on either side; the ends of the record have only one side, and count it twice.
    duration = (np.concatenate([covered[:1], covered]) + np.concatenate([covered, covered[-1:]])) / 2
    return (duration / count)[member]


def months_of(time: np.ndarray) -> np.ndarray:
    return time.astype("datetime64[M]").astype(int) % 12


def balanced(time: np.ndarray, duration_s: np.ndarray) -> np.ndarray:
    """Weights that give each calendar month its own length, however many of its days were observed."""
    month = months_of(time)
    observed_days = np.bincount(month, duration_s, 12) / DAY_S
    return duration_s * (MONTH_DAYS / np.maximum(observed_days, THIN_MONTH_DAYS))[month]


def shares(period: np.ndarray, periods: int, state: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """The share of each state in each period, shape (periods, states). A period without data has zeros."""
    states = state.max() + 1
    totals = np.bincount(period * states + state, weight, periods * states).reshape(periods, states)
    return totals / np.maximum(totals.sum(axis=1, keepdims=True), 1e-300)


def year_weights(time: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The calendar years, the share of each state in each (years, states), and how much of each was observed."""
    years, year = np.unique(time.astype("datetime64[Y]"), return_inverse=True)
    duration_s, weight = durations_s(time), np.empty(len(time))
    for index in range(len(years)):
        rows = year == index
        weight[rows] = balanced(time[rows], duration_s[rows])
    length_s = ((years + 1).astype("datetime64[s]") - years.astype("datetime64[s]")).astype(float)
    coverage = np.minimum(np.bincount(year, duration_s) / length_s, 1)
    return years.astype(int) + 1970, shares(year, len(years), state, weight), coverage


def season_coverage(time: np.ndarray) -> np.ndarray:
    """For each calendar year: how much was observed of the three months in a row that were observed least."""
    years, year = np.unique(time.astype("datetime64[Y]"), return_inverse=True)
    days = np.bincount(12 * year + months_of(time), durations_s(time), 12 * len(years)).reshape(-1, 12) / DAY_S
    observed = np.minimum(days / MONTH_DAYS, 1)
    return np.mean([np.roll(observed, shift, axis=1) for shift in range(3)], axis=0).min(axis=1)


def monthly_means(time: np.ndarray, weight: np.ndarray, power: np.ndarray, direction_deg: np.ndarray) -> np.ndarray:
    """Mean power and vector-mean direction of each month, shape (12, 2); NaN without data."""
    means, month = np.full((12, 2), np.nan), months_of(time)
    for index in np.unique(month):
        rows, aimed = month == index, (month == index) & np.isfinite(direction_deg)
        means[index, 0] = np.average(power[rows], weights=weight[rows])
        means[index, 1] = mean_direction(direction_deg[aimed], weight[aimed]) if aimed.any() else np.nan
    return means


def borrow_directions(time: np.ndarray, direction_deg: np.ndarray) -> np.ndarray:
    """Fill a missing direction from the nearest row within half an hour: buoys report it on rows of its own."""
    known = np.flatnonzero(np.isfinite(direction_deg))
    if not len(known):
        return direction_deg
    nearest, same = nearest_reading(time[known], time)
    return np.where(np.isnan(direction_deg) & same, direction_deg[known[nearest]], direction_deg)


def nearest_reading(known: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each wanted time: the index of the nearest known one, and whether that is within half an hour."""
    order = np.argsort(known, kind="stable")
    wanted_s, known_s = (time.astype("datetime64[s]").astype(np.int64) for time in (wanted, known[order]))
    nearest = order[np.rint(np.interp(wanted_s, known_s, np.arange(len(order)))).astype(int)]
    return nearest, np.abs(known[nearest] - wanted) <= np.timedelta64(30, "m")
