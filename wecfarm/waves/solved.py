"""The solved sea states of a site. They are kept in the cache folder, so that only the first use solves them."""

import hashlib
import os
import shutil
import tempfile
import time
import zipfile
from contextlib import suppress
from dataclasses import astuple
from functools import cache
from pathlib import Path

import numpy as np

from wecfarm.files import PARTIAL, cache_folder
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.field_store import FieldStore
from wecfarm.waves.nest import Nest
from wecfarm.waves.states import Inflow, LinearStates, node_blocks

# The solves that were used longest ago are removed to keep to this. The one in use stays, whatever its size.
CACHE_BYTES = 3e9
_ABANDONED_S = 86_400
_SUMMARY, _MOMENTS, _SHARES = "summary.npz", "moments.f32", "shares.f32"


class SolvedStates:
    """The climate's means are (2, y, x), the flux and the variance: `linear_means` before breaking, `means` after it.

    `mean_hs_m` is (y, x), and `raised` and `at_record` (states,) are those of `StateWaves`.
    """

    def __init__(self, folder: Path) -> None:
        with np.load(folder / _SUMMARY) as summary:
            self._mixture, self._period_s = summary["mixture"], summary["period_s"][:, None]
            self.linear_means, self.means = summary["means"]
            self.mean_hs_m = summary["mean_hs_m"]
            self.raised, self.at_record = summary["over_record"]
            self._breaks = bool(summary["breaks"])
        self._moments = self._store(folder / _MOMENTS, 3 * len(self._period_s))
        self._shares = self._store(folder / _SHARES, len(self._mixture) if self._breaks else 0)

    def blocks(self) -> list[slice]:
        return node_blocks(self.mean_hs_m.size, self._mixture)

    def seas(self, nodes: slice) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Hs in metres, Te in seconds and the heading, each (states, nodes)."""
        by_shape, x, y = np.split(self._moments.read(nodes), 3)
        mixture = self._mixture
        m0 = mixture @ by_shape
        m_1 = mixture @ (by_shape * self._period_s).astype(np.float32)
        variance = np.maximum(m0, 0)
        te_s = np.maximum(m_1, 0) / np.maximum(m0, 1e-12)
        if self._breaks:
            variance *= self._shares.read(nodes)
            te_s = np.minimum(te_s, float(self._period_s.max()))  # In a deep shadow, both moments are mere noise.
        return 4 * np.sqrt(variance), te_s, np.arctan2(mixture @ y, mixture @ x)

    def _store(self, path: Path, fields: int) -> FieldStore:
        if path.stat().st_size != 4 * fields * self.mean_hs_m.size:
            raise EOFError(path)
        return FieldStore(fields, self.mean_hs_m.size, path)


def solved_states(nest: Nest, climate: Climate, physics: Physics) -> SolvedStates:
    """From the cache, or else solved now. Processes that solve the same site at once each get a whole result."""
    folder = cache_folder() / "waves" / _fingerprint(nest, climate, physics)
    with suppress(OSError, EOFError, ValueError, KeyError, zipfile.BadZipFile):
        os.utime(folder)
        return SolvedStates(folder)
    shutil.rmtree(folder, ignore_errors=True)
    folder.parent.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(suffix=PARTIAL, dir=folder.parent))
    try:
        _solve_into(scratch, nest, climate, physics)
        solved = SolvedStates(scratch)
        with suppress(OSError):
            scratch.rename(folder)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    _make_room(folder)
    return solved


def solved_once(nest: Nest, climate: Climate, physics: Physics, inflow: Inflow) -> SolvedStates:
    """For waves that are not needed again. They stay out of the cache, where they would displace those of sites."""
    (parent := cache_folder() / "waves").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(PARTIAL, dir=parent, ignore_cleanup_errors=True) as scratch:
        _solve_into(Path(scratch), nest, climate, physics, inflow)
        return SolvedStates(Path(scratch))


def _solve_into(folder: Path, nest: Nest, climate: Climate, physics: Physics, inflow: Inflow | None = None) -> None:
    states = LinearStates(nest, climate, physics, folder / _MOMENTS, inflow=inflow)
    shape = nest.site.grid.shape
    shares = FieldStore(len(climate.weight), nest.site.depth.size, folder / _SHARES)
    means, mean_hs_m = np.zeros((2, 2, *shape)), np.zeros(shape)
    over_record = np.ones((2, len(climate.weight)))
    for state, totals, share, raised, at_record, _ in states.waves():
        over_record[:, state] = raised, at_record
        flux = np.hypot(totals.flux_x, totals.flux_y) if physics.flux == "net" else totals.flux
        weight = np.float32(climate.weight[state])
        linear = weight * np.maximum([flux, totals.variance], 0)
        means[0] += linear
        means[1] += share * linear
        mean_hs_m += 4 * np.sqrt(weight * share * linear[1])
        if physics.breaking:
            shares.write(state, share)
    np.savez(
        folder / _SUMMARY,
        mixture=states.mixture,
        period_s=states.boundary.periods_s[states.period],
        means=means,
        mean_hs_m=mean_hs_m,
        over_record=over_record,
        breaks=physics.breaking,
    )


def _fingerprint(nest: Nest, climate: Climate, physics: Physics) -> str:
    """Of all that the result depends on, the solver's own code included."""
    arrays = [climate.hs_m, climate.tp_s, climate.direction_deg, climate.weight, climate.point_m]
    if climate.cells is not None:
        arrays += astuple(climate.cells)
    for domain in nest.domains:
        arrays += [domain.grid.x, domain.grid.y, np.nan_to_num(domain.depth), domain.open_water]
    settings = [float(value) if isinstance(value, int) else value for value in astuple(physics)]
    digest = hashlib.sha256(_solver_source() + repr(settings).encode())
    for array in arrays:
        digest.update(repr(None if array is None else array.shape).encode())
        if array is not None:
            digest.update(np.ascontiguousarray(array, np.float64).data)
    return digest.hexdigest()[:24]


@cache
def _solver_source() -> bytes:
    return b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))


def _make_room(in_use: Path) -> None:
    """Other processes may remove the same folders meanwhile. One that has a solve open can go on reading it."""
    entries = []
    for folder in in_use.parent.iterdir():
        with suppress(OSError):
            entries.append((folder.stat().st_mtime, folder, sum(file.stat().st_size for file in folder.iterdir())))
    kept_bytes = 0
    for used, folder, size in sorted(entries, reverse=True):
        kept_bytes += size
        unwanted = time.time() - used > _ABANDONED_S if folder.suffix == PARTIAL else kept_bytes > CACHE_BYTES
        if unwanted and folder != in_use:
            shutil.rmtree(folder, ignore_errors=True)
            kept_bytes -= size
