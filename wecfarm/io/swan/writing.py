"""SWAN input for a catalogue: one bottom file, and for each sea state a stationary deck and its nest's spectra."""

import io
from collections.abc import Sequence

import numpy as np

from wecfarm.geo.grid import Grid
from wecfarm.io.swan.deck import NESTED
from wecfarm.io.swan.nesting import RELATIVE_HERTZ, boundary_spectra
from wecfarm.waves.boundary import blend
from wecfarm.waves.climate import Cells, Climate, Physics
from wecfarm.waves.nest import Domain, Nest
from wecfarm.waves.spectrum import DENSITY, GRAVITY

BOTTOM = "bottom.bot"
DECK, SPECTRA = ".swn", ".nest"
LAND_M = -10.0
# The comment of a deck whose directions are not the record's own.
TURNED = "$ Directions are turned from true north to grid north"
WIDEST_SPREAD_DEG = 33.0
POINTS_A_SIDE = 9


def swan_input(
    grid: Grid, depth: np.ndarray, climate: Climate, physics: Physics, outer: Sequence[Domain] = ()
) -> dict[str, str]:
    """The text of each file, by its name."""
    bottom = io.StringIO()
    np.savetxt(bottom, np.nan_to_num(depth, nan=LAND_M), fmt="%.2f")
    files = {BOTTOM: bottom.getvalue()}
    for state, name in enumerate(climate.names):
        files[name + DECK] = _deck(grid, climate, state, physics, bool(outer))
    if outer:
        for name, text in zip(climate.names, boundary_spectra(Nest.around(grid, depth, outer), climate, physics)):
            files[name + SPECTRA] = text
    return files


def _deck(grid: Grid, climate: Climate, state: int, physics: Physics, nested: bool) -> str:
    west, south, east, north = grid.bounds
    rows, columns = grid.shape
    name = climate.names[state]
    tp_s = climate.tp_s[state]
    if nested:
        boundary = [f"{NESTED} {climate.hs_m[state]:.3f} m", f"BOUNDNEST1 NEST '{name}{SPECTRA}' CLOSED"]
    elif climate.cells is None:
        sea = _sea(climate.hs_m[state], tp_s, climate.direction_deg[state], physics)
        boundary = [f"BOUNDSPEC SIDE {side} CCW CONSTANT PAR {sea}" for side in physics.sides]
    else:
        boundary = [_varying_side(grid, climate.cells, state, physics, side) for side in physics.sides]
    lines = [
        f"PROJECT 'wecfarm' '{state + 1}'",
        *([f"{TURNED}, by {physics.north_deg:+.1f} degrees."] if physics.north_deg else []),
        f"SET GRAV={GRAVITY:g} RHO={DENSITY:g} INRHOG=1 NAUTICAL",
        "MODE STATIONARY TWODIMENSIONAL",
        "COORDINATES CARTESIAN",
        f"CGRID REGULAR {west:.3f} {south:.3f} 0 {east - west:.3f} {north - south:.3f} {columns - 1} {rows - 1} &",
        f"  CIRCLE 36 {RELATIVE_HERTZ[0] / tp_s:.4f} {RELATIVE_HERTZ[-1] / tp_s:.4f} {len(RELATIVE_HERTZ) - 1}",
        f"INPGRID BOTTOM REGULAR {west:.3f} {south:.3f} 0 {columns - 1} {rows - 1} {grid.dx:.6f} {grid.dy:.6f}",
        f"READINP BOTTOM 1 '{BOTTOM}' 4 0 FREE",
        f"BOUND SHAPESPEC JONSWAP {physics.gamma:g} PEAK DSPR DEGREES",
        *boundary,
        "OFF QUADRUPL",
        "OFF WCAPPING",
        "BREAKING CONSTANT 1.0 0.73",
        f"FRICTION JONSWAP CONSTANT {physics.friction_m2_per_s3:g}",
        f"BLOCK 'COMPGRID' NOHEADER '{name}.mat' LAYOUT 3 HSIGN TMM10 DIR TRANSP",
        "COMPUTE",
        "STOP",
    ]
    return "\n".join(lines) + "\n"


def _sea(hs_m: float, tp_s: float, direction_deg: float, physics: Physics) -> str:
    if physics.north_deg:
        direction_deg = (direction_deg + physics.north_deg) % 360
    return f"{hs_m:.3f} {tp_s:.3f} {direction_deg:.1f} {physics.spread_deg:g}"


def _varying_side(grid: Grid, cells: Cells, state: int, physics: Physics, side: str) -> str:
    """The cells' blend at points along a side, counted anticlockwise round the grid."""
    west, south, east, north = grid.bounds
    corners = np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])
    first = "SENW".index(side)
    points = np.linspace(corners[first], corners[first + 1], POINTS_A_SIDE)
    squares = blend(cells, points) * (cells.hs_m[:, state] ** 2 + 1e-12)
    power = squares * cells.tp_s[:, state]
    seas = zip(
        np.sqrt(squares.sum(axis=1)),
        power.sum(axis=1) / squares.sum(axis=1),
        np.degrees(np.angle(power @ np.exp(1j * np.radians(cells.direction_deg[:, state])))) % 360,
    )
    rows = [f"  {along:.1f} {_sea(*sea, physics)}" for along, sea in zip(np.hypot(*(points - points[0]).T), seas)]
    return " &\n".join([f"BOUNDSPEC SIDE {side} CCW VARIABLE PAR", *rows])
