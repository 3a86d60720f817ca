"""The plan of a screen: its stretches and their tiles. Making it reads the whole seabed, and solves no waves."""

import logging
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wecfarm.errors import InputError
from wecfarm.runner.executor import progress_of
from wecfarm.screening.coast_map import CoastMap
from wecfarm.screening.extent import as_positions
from wecfarm.screening.inputs import Inputs
from wecfarm.screening.stretch import TiledStretch, scan_part
from wecfarm.screening.tiling import Tile
from wecfarm.screening.wording import kind_of
from wecfarm.site.build_warnings import withheld_log

log = logging.getLogger(__name__)
MAX_TILES = 10_000


@dataclass(eq=False)
class Plan:
    """`tiles` are those that might hold a park, and `rows` are for the table of those that are ruled out."""

    inputs: Inputs
    coast_map: CoastMap
    tiles: list[tuple[TiledStretch, Tile]] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    suitable_km2: float = 0.0
    excluded_km2: float = 0.0


def plan_screen(inputs: Inputs) -> Plan:
    """Read the seabed stretch by stretch, and cut it into tiles. Each kind of warning is logged once."""
    extent = inputs.extent
    plan = Plan(inputs, CoastMap.blank(extent, inputs.config.screen.quick_spacing_m, inputs.areas))
    parts, done, warned = extent.stretches(inputs.stretch_m), set[str](), set[str]()
    with progress_of(len(parts), "stretches of seabed") as advance:
        for part, crs in parts:
            with withheld_log() as warnings:
                scan = scan_part(inputs, part, crs, done)
            for warning in warnings:
                if kind_of(warning) not in warned:
                    warned.add(kind_of(warning))
                    log.warning("%s", warning)
            plan.coast_map.paint("depth", scan.grid, crs, scan.depth)
            plan.suitable_km2 += scan.suitable_km2
            plan.excluded_km2 += scan.excluded_km2
            plan.rows += [tile_row(key, centre, crs, [], reason) for key, centre, reason in scan.refusals]
            done.update(key for key, *_ in scan.refusals)
            if scan.tiled is not None:
                plan.tiles += [(scan.tiled, tile) for tile in scan.tiled.tiles]
                done.update(tile.key for tile in scan.tiled.tiles)
            if len(plan.tiles) > MAX_TILES:
                raise InputError(
                    f"area: has over {MAX_TILES:,} tiles that might hold a park, which is the limit. Screen it in "
                    "parts, or narrow the range of depths."
                )
            advance(1)
    _check(plan)
    return plan


def tile_row(key: str, centre: np.ndarray, crs: str, lcoe: list[float], reason: str | None) -> dict[str, Any]:
    """`lcoe` is that of each of its parks."""
    x, y = as_positions(centre, crs)
    return {"tile": key, "x": x, "y": y, "parks": len(lcoe), "lcoe": min(lcoe, default=None), "reason": reason}


def counted_reasons(rows: Iterable[dict[str, Any]]) -> dict[str, int]:
    """An example of each kind of reason, with the number of tiles that have it, the commonest first."""
    reasons = [row["reason"] for row in rows if row["reason"]]
    examples = {kind_of(reason): reason for reason in reversed(reasons)}
    return {examples[kind]: count for kind, count in Counter(map(kind_of, reasons)).most_common()}


def _check(plan: Plan) -> None:
    if not plan.tiles:
        raise InputError(
            f"area: no tile can hold a park. {' '.join(counted_reasons(plan.rows)) or 'It has no sea.'} Check area, "
            "bathymetry.positive, the lease and the range of depths."
        )
    for index, (key, layer) in enumerate(plan.inputs.config.layers.by_key.items()):
        maps = [(tile.layers[index], tile.depth > 0) for _, tile in plan.tiles]
        if not any(values is None or np.isfinite(values[wet]).any() for values, wet in maps):
            raise InputError(
                f"{layer.path}: covers none of the tiles' sea. Check its coordinate system, and {key}.path."
            )
