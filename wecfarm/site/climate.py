"""From the user's wave record to a climate."""

import logging
import re
from dataclasses import replace

import numpy as np

from wecfarm.errors import InputError
from wecfarm.geo.crs import longitude_latitude
from wecfarm.settings.waves import WaveInput
from wecfarm.site.model import Site
from wecfarm.site.offshore import Offshore, read_offshore
from wecfarm.site.record_place import in_degrees, placed, record_point
from wecfarm.waves import weighting
from wecfarm.waves.catalogue import MAX_STATES, Seas, bin_seas, catalogue, state_names
from wecfarm.waves.climate import Cells, Climate, DatedRecord
from wecfarm.waves.nest import Nest
from wecfarm.waves.spectrum import energy_period_ratio
from wecfarm.waves.whole_catalogue import SECTOR_DEG, directions_of_similar, group_seas, merge_seas

log = logging.getLogger(__name__)
MUCH_LEFT_OUT = 0.05
# The whole catalogue's states are named apart from the study's, so that their SWAN runs are never mixed up.
WHOLE_PREFIX = "sea"


def read_climate(given: WaveInput, centre: np.ndarray | None = None) -> tuple[Climate, list[str]]:
    """The catalogue of sea states, and the build log's lines on it. `centre` is the site's longitude and latitude."""
    return climate_of(read_offshore(given, centre), given)


def read_climate_for(site: Site, given: WaveInput) -> tuple[Climate, list[str]]:
    """Other waves for a site. On a nested one, a record without a position is from where the site's own was."""
    grid, crs = site.grid, site.crs
    centre = longitude_latitude(grid.centre, crs)
    if not site.outer:
        return read_climate(given, centre)
    offshore = read_offshore(replace(given, point=in_degrees(given.point, grid, crs)), centre)
    climate, lines = climate_of(offshore, given)
    point_m = record_point(offshore.record, given, grid, crs)
    if point_m is None and site.climate is not None and site.climate.point_m is not None:
        point_m = site.climate.point_m
        lines.append("The record has no position, and is assumed to be from the place of the site's own.")
    climate, line = placed(climate, point_m, Nest.around(grid, site.depth, site.outer), crs)
    return climate, [*lines, line]


def climate_of(offshore: Offshore, given: WaveInput) -> tuple[Climate, list[str]]:
    if offshore.record.kind == "states":
        climate = _as_given(offshore.seas, tuple(offshore.record.names), offshore.record.source)
        note = f"The weights sum to {offshore.seas.weight.sum():.6g}, and are scaled to a whole year."
    elif given.whole:
        climate = _whole(with_directions(offshore), given.states, given.gamma)
        note = (
            f"{len(climate.names)} sea states hold all of the wave energy, and none joins directions more than "
            f"{SECTOR_DEG:g}° apart (waves.catalogue=whole)."
        )
    else:
        climate, note = _study(offshore, given)
    return replace(climate, monthly=offshore.monthly), [*offshore.log_lines, note]


def with_directions(offshore: Offshore) -> Offshore:
    """The rows that have weight, each with a direction."""
    rows = offshore.seas.weight > 0
    seas, *cells = (
        replace(seas, direction_deg=directions_of_similar(seas)).rows(rows) for seas in (offshore.seas, *offshore.cells)
    )
    return replace(offshore, seas=seas, cells=tuple(cells), time=None if offshore.time is None else offshore.time[rows])


def as_climate(states: Seas, cells: list[Seas], cell_points_m: np.ndarray | None) -> Climate:
    """`cells` are the same states at `cell_points_m`, if the waves vary along the boundary."""
    names = state_names(len(states.weight), WHOLE_PREFIX)
    climate = Climate(names, states.hs_m, states.tp_s, states.direction_deg, states.weight / states.weight.sum())
    if cell_points_m is None:
        return climate
    hs_m, tp_s, direction_deg = np.stack([(cell.hs_m, cell.tp_s, cell.direction_deg) for cell in cells], axis=1)
    return replace(climate, cells=Cells(cell_points_m, hs_m, tp_s, direction_deg))


def _whole(offshore: Offshore, count: int, gamma: float) -> Climate:
    member = group_seas(offshore.seas, count)
    cells = [merge_seas(cell, member) for cell in offshore.cells]
    climate = as_climate(merge_seas(offshore.seas, member), cells, offshore.cell_points_m)
    if offshore.time is None:
        return climate
    years, year_weights, year_coverage = weighting.year_weights(offshore.time, member)
    month_weights = weighting.shares(weighting.months_of(offshore.time), 12, member, offshore.seas.weight)
    order = np.argsort(offshore.time, kind="stable")
    seas = offshore.seas.rows(order)
    te_s = seas.tp_s * energy_period_ratio(gamma)
    return replace(
        climate,
        month_weights=month_weights,
        years=years,
        year_weights=year_weights,
        year_coverage=year_coverage,
        year_season_coverage=weighting.season_coverage(offshore.time),
        record=DatedRecord(offshore.time[order], seas.hs_m, te_s, seas.direction_deg, member[order]),
    )


def _study(offshore: Offshore, given: WaveInput) -> tuple[Climate, str]:
    bins = offshore.seas if offshore.time is None else bin_seas(offshore.seas, given.height_bin_m, given.period_bin_s)
    climate, left_out = catalogue(bins, given.threshold_percent)
    if left_out > MUCH_LEFT_OUT:
        log.warning(
            "The rare sea states left out hold %.0f%% of the wave energy. waves.catalogue=whole keeps them, and "
            "their directions; so does waves.threshold_percent=0, with one direction for each bin.",
            100 * left_out,
        )
    return climate, (
        f"Bins rarer than {given.threshold_percent:g}% are left out, with {left_out:.1%} of the wave energy, and each "
        "bin has one direction (waves.catalogue=study)."
    )


def _as_given(seas: Seas, names: tuple[str, ...], source: str) -> Climate:
    if len(seas.weight) > MAX_STATES:
        raise InputError(
            f"{source}: has {len(seas.weight):,} sea states, over the limit of {MAX_STATES:,}. Merge some."
        )
    # Names become those of SWAN's files.
    usable = len(set(names)) == len(seas.weight) and all(
        re.fullmatch(r"\w[\w-]{0,29}", name, re.ASCII) for name in names
    )
    return Climate(
        names if usable else state_names(len(seas.weight)),
        seas.hs_m,
        seas.tp_s,
        seas.direction_deg,
        seas.weight / seas.weight.sum(),
    )
