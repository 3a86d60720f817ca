"""A site file's outer domains. Each has its own axes, and they are numbered from 1, the coarsest first."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from wecfarm.errors import InputError
from wecfarm.geo.grid import Grid, check_grid_size
from wecfarm.site.climate_file import stored_values
from wecfarm.waves.nest import Domain
from wecfarm.waves.propagation import MAX_NODES

MAX_DOMAINS = 10


def outer_variables(outer: Sequence[Domain]) -> dict[str, Any]:
    variables: dict[str, Any] = {}
    for number, domain in enumerate(outer, start=1):
        x, y, depth, open_water = _names(number)
        variables[x] = (x, domain.grid.x, {"units": "m"})
        variables[y] = (y, domain.grid.y, {"units": "m"})
        variables[depth] = ((y, x), domain.depth.astype(np.float32), {"units": "m", "positive": "down"})
        if domain.open_water is not None:
            about = {"long_name": "crossed without friction or breaking"}
            variables[open_water] = ((y, x), domain.open_water.astype(np.int8), about)
    return variables


def stored_outer(path: Path, dataset: xr.Dataset) -> tuple[Domain, ...]:
    domains = []
    for number in range(1, MAX_DOMAINS + 1):
        x, y, depth, open_water = _names(number)
        if depth not in dataset:
            break
        grid = Grid(stored_values(path, dataset, x, x), stored_values(path, dataset, y, y))
        check_grid_size(*grid.shape, f"{path}: {depth}", MAX_NODES)
        depth_m = stored_values(path, dataset, depth, y, x).astype(np.float64)
        if not (grid.dx > 0 and grid.dy > 0) or np.isinf(depth_m).any():
            raise InputError(f"{path}: {depth} is infinite, or its axes descend. Build it again with `wecfarm site`.")
        is_open = stored_values(path, dataset, open_water, y, x) > 0 if open_water in dataset else None
        domains.append(Domain(grid, depth_m, is_open))
    return tuple(domains)


def _names(number: int) -> list[str]:
    return [f"outer{number}_{name}" for name in ("x", "y", "depth", "open_water")]
