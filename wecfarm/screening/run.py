"""The steps of a screen, from the seabed to the ranked candidates."""

import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from wecfarm.errors import InputError
from wecfarm.geo.grid import Grid
from wecfarm.jit import compiling_alone
from wecfarm.runner.executor import one_progress, progress_of
from wecfarm.runner.parallel import run_keyed
from wecfarm.runner.task_store import StoredTasks
from wecfarm.screening.candidates import Candidate, Neighbours, cheapest_apart
from wecfarm.screening.coast_map import CoastMap
from wecfarm.screening.extent import as_positions
from wecfarm.screening.inputs import Inputs
from wecfarm.screening.leaders import NEAR_LANDING_M, SITE_MARGIN_M, read_leader, study_leader
from wecfarm.screening.quick_pass import MOST_SEARCHES, Section, screen_tile
from wecfarm.screening.stretch import Stretch, Survey, survey_part
from wecfarm.screening.tiling import Tile
from wecfarm.screening.wording import kind_of, place_name
from wecfarm.site.build_warnings import withheld_log
from wecfarm.tasks import Infeasible
from wecfarm.waves.boundary import headings_for
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.nest import Domain
from wecfarm.waves.outer_waves import OuterWaves, probe_count, solve_outer

log = logging.getLogger(__name__)
MAX_TILES = 10_000
# The outer waves of so many bytes are held at a time. A longer coast is screened in batches.
BATCH_BYTES = 250_000_000
# The directional shapes of the sea states and the storms, at a spread of 20°. A hindcast has several times as many.
_SHAPES, _HINDCAST_SHAPES = 330, 1000


@dataclass(eq=False)
class Plan:
    """The stretches that have tiles, without their seabeds. `rows` are those of the tiles that are ruled out."""

    inputs: Inputs
    coast_map: CoastMap
    surveys: list[Survey] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    suitable_km2: float = 0.0
    excluded_km2: float = 0.0

    @property
    def tiles(self) -> list[tuple[Survey, Tile]]:
        return [(survey, tile) for survey in self.surveys for tile in survey.tiles]

    @property
    def shared_bytes(self) -> int:
        return min(sum(_outer_bytes(survey, tile) for survey, tile in self.tiles), BATCH_BYTES)


@dataclass(frozen=True, eq=False)
class QuickPass:
    """All `parks` of all tiles, those that there would be `without_exclusions`, and a row for each tile."""

    parks: list[Candidate]
    without_exclusions: list[Candidate]
    rows: list[dict[str, Any]]
    stretch_of: dict[str, Stretch]


def plan_screen(inputs: Inputs) -> Plan:
    """Read the seabed stretch by stretch, and cut it into tiles."""
    extent = inputs.extent
    plan = Plan(inputs, CoastMap.blank(extent, inputs.config.screen.quick_spacing_m, inputs.areas))
    parts, done, warned = extent.stretches(inputs.stretch_m), set[str](), set[str]()
    with progress_of(len(parts), "stretches of seabed") as advance:
        for part, crs in parts:
            with withheld_log() as warnings:
                survey = survey_part(inputs, part, crs, done)
            for warning in warnings:
                if kind_of(warning) not in warned:
                    warned.add(kind_of(warning))
                    log.warning("%s", warning)
            plan.coast_map.paint("depth", survey.grid, crs, survey.depth)
            plan.suitable_km2 += survey.suitable_km2
            plan.excluded_km2 += survey.excluded_km2
            plan.rows += [_row(key, centre, crs, [], reason) for key, centre, reason in survey.refusals]
            done.update(key for key, *_ in survey.refusals)
            done.update(tile.key for tile in survey.tiles)
            if survey.tiles:
                plan.surveys.append(replace(survey, depth=np.empty(0), refusals=[]))
            if len(plan.tiles) > MAX_TILES:
                raise InputError(
                    f"area: has over {MAX_TILES:,} tiles that might hold a park, which is the limit. Screen it in "
                    "parts, or narrow the range of depths."
                )
            advance(1)
    _check_plan(plan)
    return plan


def run_quick_pass(plan: Plan, tasks: StoredTasks) -> QuickPass:
    """Only the tiles that are not stored yet are computed, and only their outer waves are solved."""
    due = [(survey, tile) for survey, tile in plan.tiles if not tasks.has(tile.key)]
    if len(due) < len(plan.tiles):
        log.info("%d of %d tiles are done already.", len(plan.tiles) - len(due), len(plan.tiles))
    if due:
        log.info("Solving the outer waves, and then %d tiles of %g km.", len(due), plan.inputs.tile_m / 1000)
        with one_progress(len(due), "tiles"):
            for batch in _batches(due):
                tiles = sorted((tile for _, tile in batch), key=lambda tile: -tile.suitable.sum())
                shared = plan.inputs.model, _sections(batch)
                tasks.solve(screen_tile, shared, {tile.key: tile for tile in tiles}, "tiles")
                del shared
    found, with_room = QuickPass([], [], list(plan.rows), {}), 0
    for survey, tile in plan.tiles:
        result = tasks.result(tile.key)
        if isinstance(result, Infeasible):
            found.rows.append(_row(tile.key, tile.grid.centre, survey.crs, [], result.reason))
            continue
        parks = [Candidate(**park) for park in result["parks"]]
        found.parks.extend(parks)
        with_room += result["has_room"]
        found.without_exclusions.extend(Candidate(**park) for park in result.get("without_exclusions", result["parks"]))
        found.rows.append(_row(tile.key, tile.grid.centre, survey.crs, parks, result["reason"]))
        assert survey.stretch is not None
        found.stretch_of.update(dict.fromkeys((park.key for park in parks), survey.stretch))
        every_other = tile.grid.part(slice(None, None, 2), slice(None, None, 2))
        plan.coast_map.paint("power", every_other, survey.crs, 10.0 * np.array(result["power"]))
    if with_room:
        log.warning(
            "%d tiles have room for more parks than their %d searches found, so the supply curve is cut short. Lower "
            "screen.tile_km.",
            *(with_room, MOST_SEARCHES),
        )
    return found


def study_leaders(
    plan: Plan, quick: QuickPass, tasks: StoredTasks, title: str
) -> tuple[list[Candidate], dict[str, Any]]:
    """The ranked candidates, and by key what `study_leader` found for those that were studied.

    Where a leader turns out more expensive than a candidate of the quick pass, that one is studied too.
    """
    inputs, keep = plan.inputs, plan.inputs.config.screen.keep
    parks = cheapest_apart(quick.parks, inputs.model.gap_m, inputs.extent.crs)
    near, studied = Neighbours(parks, inputs.extent.crs), dict[str, Any]()
    index_of = {park.key: index for index, park in enumerate(parks)}
    ranked = list(parks)
    while due := _due(ranked, keep):
        cases = {}
        for park in due:
            if not tasks.has(key := f"leader_{park.key}"):
                hulls = near.hulls(index_of[park.key], inputs.model.gap_m + SITE_MARGIN_M + NEAR_LANDING_M)
                others = {parks[index]: hull for index, hull in hulls.items()}
                cases[key] = read_leader(inputs, quick.stretch_of[park.key], park, others, title)
        largest_first = sorted(cases, key=lambda key: -cases[key].place.depth.size)
        tasks.solve(study_leader, inputs.model, {key: cases[key] for key in largest_first}, "leaders")
        for park in due:
            ranked.remove(park)
            if isinstance(result := tasks.result(f"leader_{park.key}"), Infeasible):
                log.warning("The park at %s is dropped: on its own site, %s", place_name(park), result.reason)
            else:
                studied[park.key] = result
                ranked.append(Candidate(**result["park"]))
        ranked = cheapest_apart(ranked, inputs.model.gap_m, inputs.extent.crs)
    return ranked, studied


def _due(ranked: list[Candidate], keep: int) -> list[Candidate]:
    """Those that are cheaper than the last leader would be, and have had only the quick pass."""
    studied = [park.lcoe for park in ranked if park.is_leader]
    if len(studied) < keep:
        return [park for park in ranked if not park.is_leader][: keep - len(studied)]
    return [park for park in ranked if not park.is_leader and keep and park.lcoe <= studied[keep - 1]][:keep]


def _check_plan(plan: Plan) -> None:
    if not plan.surveys:
        reasons = Counter(kind_of(row["reason"]) for row in plan.rows)
        example = next(
            (row["reason"] for row in plan.rows if kind_of(row["reason"]) == max(reasons, key=reasons.__getitem__)), ""
        )
        raise InputError(
            f"area: no tile can hold a park. {example or 'It has no sea.'} Check area, bathymetry.positive, the lease "
            "and the range of depths."
        )
    layers = plan.inputs.config.layers
    for index, (key, layer) in enumerate(layers.by_key.items()):
        values = [(tile.layers[index], tile.depth > 0) for _, tile in plan.tiles]
        if not any(layer is None or np.isfinite(layer[wet]).any() for layer, wet in values):
            raise InputError(
                f"{layer.path}: covers none of the tiles' sea. Check its coordinate system, and {key}.path."
            )


def _outer_bytes(survey: Survey, tile: Tile) -> int:
    assert survey.stretch is not None
    climate, physics = survey.stretch.climate, survey.stretch.physics
    shapes = (_SHAPES if climate.cells is None else _HINDCAST_SHAPES) * 20 / physics.spread_deg
    return int(2 * shapes * len(headings_for(physics)) * probe_count(tile.grid))


def _batches(due: list[tuple[Survey, Tile]]) -> Iterator[list[tuple[Survey, Tile]]]:
    batch, size = list[tuple[Survey, Tile]](), 0
    for survey, tile in due:
        if batch and size + _outer_bytes(survey, tile) > BATCH_BYTES:
            yield batch
            batch, size = [], 0
        batch.append((survey, tile))
        size += _outer_bytes(survey, tile)
    yield batch


def _sections(batch: list[tuple[Survey, Tile]]) -> list[Section]:
    """The outer waves of each stretch in the batch. Its sea states and its storms are solved side by side."""
    tiles: dict[Survey, list[Tile]] = {}
    for survey, tile in batch:
        tiles.setdefault(survey, []).append(tile)
    cases = {}
    for survey, own in tiles.items():
        assert survey.stretch is not None
        stretch, grids = survey.stretch, [tile.grid for tile in own]
        cases[f"outer_seas_{own[0].key}"] = survey.outer, stretch.climate, stretch.physics, grids
        breaking = replace(stretch.physics, breaking=True)
        cases[f"outer_storms_{own[0].key}"] = survey.outer, stretch.storms.states, breaking, grids
    solved: dict[str, OuterWaves] = {}
    run_keyed(_solve_outer, None, cases, "outer waves", solved.__setitem__)
    return [
        Section(
            survey.stretch,
            tuple(tile.key for tile in own),
            solved[f"outer_seas_{own[0].key}"],
            solved[f"outer_storms_{own[0].key}"],
        )
        for survey, own in tiles.items()
        if survey.stretch is not None
    ]


def _solve_outer(_: None, case: tuple[tuple[Domain, ...], Climate, Physics, list[Grid]]) -> OuterWaves:
    with compiling_alone("waves"), withheld_log():
        return solve_outer(*case)


def _row(key: str, centre: np.ndarray, crs: str, parks: list[Candidate], reason: str | None) -> dict[str, Any]:
    x, y = as_positions(centre, crs)
    lcoe = min((park.lcoe for park in parks), default=None)
    return {"tile": key, "x": x, "y": y, "parks": len(parks), "lcoe": lcoe, "reason": reason}
