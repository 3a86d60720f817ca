"""A dead or frozen sensor: a long run of one wave height is a gap in the record, not a sea."""

from dataclasses import replace

import numpy as np

from wecfarm.io.records.record import Record

# Rounded heights repeat by chance, so a run needs this many readings. It also needs the longer time, or the shorter
# if its period stands still too.
FEWEST_READINGS = 10
HEIGHT_STANDS, BOTH_STAND = np.timedelta64(72, "h"), np.timedelta64(24, "h")
# A height that changes slowly repeats in the runs before and after too. At a smooth crest, the ratio stays under this.
OVER_NEIGHBOUR = 5


def without_stuck_runs(record: Record) -> Record:
    """A record that stands still for most of its time was made up so, and only its zeros are gaps."""
    if record.time is None:
        return record
    rows = np.flatnonzero(np.isfinite(record.hs_m) & ~np.isnat(record.time))
    rows = rows[np.argsort(record.time[rows], kind="stable")]
    if len(rows) < FEWEST_READINGS:
        return record
    time, hs_m, tp_s = record.time[rows], record.hs_m[rows], record.tp_s[rows]
    same_height = np.diff(hs_m) == 0
    stuck = _in_long_runs(time, same_height, HEIGHT_STANDS)
    stuck |= _in_long_runs(time, same_height & (np.diff(tp_s) == 0), BOTH_STAND) & (hs_m > 0)
    stuck &= _in_sudden_runs(same_height) | (hs_m == 0)
    if stuck[hs_m > 0].sum() > (hs_m > 0).sum() / 2:
        stuck &= hs_m == 0
    if not stuck.any() or stuck.all():
        return record
    first = int(stuck.argmax())
    warning = (
        f"{record.source}: {stuck.sum():,} rows ({stuck.mean():.1%}) lie in long runs of one wave height, the first "
        f"at {hs_m[first]:g} m from {time[first].astype('datetime64[D]')}. They are taken for a dead or frozen sensor, "
        "and count as gaps."
    )
    heights = record.hs_m.copy()
    heights[rows[stuck]] = np.nan
    return replace(record, hs_m=heights, warnings=[*record.warnings, warning])


def _in_long_runs(time: np.ndarray, repeats: np.ndarray, least: np.timedelta64) -> np.ndarray:
    starts, lengths = _runs(repeats)
    readings = np.add.reduceat(np.concatenate([[True], np.diff(time) > np.timedelta64(0)]), starts, dtype=int)
    is_long = (readings >= FEWEST_READINGS) & (time[starts + lengths - 1] - time[starts] >= least)
    return np.repeat(is_long, lengths)


def _in_sudden_runs(repeats: np.ndarray) -> np.ndarray:
    lengths = _runs(repeats)[1]
    beside = np.pad(lengths, 1, constant_values=lengths.sum())
    return np.repeat(lengths >= OVER_NEIGHBOUR * np.minimum(beside[:-2], beside[2:]), lengths)


def _runs(repeats: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first row and the length of each run. `repeats` says of each row but the first if it is as the one before."""
    starts = np.flatnonzero(np.concatenate([[True], ~repeats]))
    return starts, np.diff(starts, append=len(repeats) + 1)
