"""The annual mean power (Eq. 8) and each state's waves on the park's grid, from a folder of SWAN runs."""

import glob
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.ndimage import binary_erosion

from wecfarm.errors import InputError
from wecfarm.files import reading
from wecfarm.geo.crs import WGS84, convert
from wecfarm.geo.grid import Grid
from wecfarm.geo.sampling import Points
from wecfarm.io.periods import MAX_HS_M
from wecfarm.io.swan.convergence import check_convergence
from wecfarm.io.swan.deck import Deck, Frame, Request, decks_in, read_deck
from wecfarm.io.swan.maps import overflow
from wecfarm.io.swan.output import USED, read_output, without_positions
from wecfarm.settings.inputs import Swan
from wecfarm.settings.waves import Flux
from wecfarm.waves.climate import Climate
from wecfarm.waves.spectrum import DENSITY, GRAVITY, deep_water_power, energy_period_ratio, local_power

MAX_STATE_VALUES = 100_000_000
# SWAN's own coast may differ from the site's, but not in water this deep.
OPEN_WATER_M = 5.0
_SUFFIXES = (".mat", ".nc", ".tab", ".tbl", ".dat", ".blk", ".txt", ".out")


@dataclass(frozen=True, eq=False)
class SwanFields:
    """`hs_m` and `te_s` (states, y, x) are there if every run gave a height and a period; `heading` if TRANSP."""

    power: np.ndarray
    hs_m: np.ndarray | None
    te_s: np.ndarray | None
    heading: np.ndarray | None
    log_lines: list[str]


@dataclass
class _Run:
    """One state's output on the park's grid. `largest_transport` is that on the whole of SWAN's."""

    fields: dict[str, np.ndarray] = field(default_factory=dict)
    transport_unit: str | None = None
    largest_transport: float = 0.0


def read_swan_fields(
    swan: Swan, climate: Climate, grid: Grid, crs: str, depth: np.ndarray, flux: Flux | None, gamma: float
) -> SwanFields:
    folder = Path(str(swan.folder)).expanduser()
    if not folder.is_dir():
        raise InputError(f"swan.folder={folder}: no such folder. To write decks into it, add swan.mode=write.")
    if len(climate.names) * depth.size > MAX_STATE_VALUES:
        raise InputError(
            f"swan.folder: sea states x nodes is over {MAX_STATE_VALUES:,}. Raise spacing_m, or lower waves.states."
        )
    power, waves, headings, notes = np.zeros(grid.shape), [], [], {}
    for state, name in enumerate(climate.names):
        run = _read_run(folder, swan, climate, state, grid, crs, depth)
        fields = run.fields
        if "tp" in fields and "te" not in fields:
            fields["te"] = fields["tp"] * energy_period_ratio(gamma)
            notes["The energy period is estimated from SWAN's peak period."] = True
        has_transport = {"transport_x", "transport_y"} <= set(fields)
        has_waves = {"hs", "te"} <= set(fields)
        flux = flux or ("net" if has_transport else "omnidirectional")
        if not (has_transport if flux == "net" else has_waves):
            needed = "TRANSP" if flux == "net" else "HSIGN and TMM10"
            raise InputError(
                f"{folder}: the output of {name} lacks {needed}, which waves.flux={flux} needs. Add that to its deck."
            )
        if flux == "net":
            offshore = float(deep_water_power(climate.hs_m[state], climate.tp_s[state]))
            unit, how = _transport_unit(swan, run, offshore)
            state_power = np.hypot(fields["transport_x"], fields["transport_y"])
            if unit == "m3/s":
                state_power *= DENSITY * GRAVITY
            notes[f"TRANSP is in {'m³/s, and is multiplied by ρg' if unit == 'm3/s' else unit} ({how})."] = True
            if np.nan_to_num(state_power).max() > 300 * max(offshore, 10_000):
                raise InputError(
                    f"{folder}: in {unit}, the TRANSP of {name} is {np.nanmax(state_power) / 1000:,.0f} kW/m, for "
                    f"{offshore / 1000:.3g} kW/m offshore. Check INRHOG in its deck, or set swan.transport_unit."
                )
        else:
            wet_depth = np.where(depth > 0, depth, np.nan)
            state_power = local_power(fields["hs"], np.maximum(fields["te"], 0.1), wet_depth, gamma)
        if "hs" in fields and (fields["hs"] > MAX_HS_M).any():
            raise InputError(
                f"{folder}: {name} has wave heights of {np.nanmax(fields['hs']):.0f} m. Its unit or its exception "
                "value is not known: put the deck that wrote it beside it."
            )
        power += climate.weight[state] * np.nan_to_num(state_power)
        waves += [np.nan_to_num([fields["hs"], fields["te"]]).astype(np.float32)] if has_waves else []
        if has_transport and has_waves:
            headings.append(np.nan_to_num(np.arctan2(fields["transport_y"], fields["transport_x"])).astype(np.float32))
    source = (
        "the net flux, from TRANSP"
        if flux == "net"
        else "the omnidirectional flux, from HSIGN and the period with a JONSWAP shape"
    )
    hs_m, te_s = np.stack(waves, axis=1) if len(waves) == len(climate.names) else (None, None)
    return SwanFields(
        power,
        hs_m,
        te_s,
        np.stack(headings) if len(headings) == len(climate.names) else None,
        [
            f"{len(climate.names)} SWAN runs in {folder.name}: {source} (waves.flux={flux}).",
            *notes,
            *check_convergence(folder, climate.names),
        ],
    )


def _transport_unit(swan: Swan, run: _Run, offshore_w_per_m: float) -> tuple[str, str]:
    """The unit of a run's TRANSP, and how that is known."""
    if swan.transport_unit is not None:
        return swan.transport_unit, "set by swan.transport_unit"
    if run.transport_unit is not None:
        return run.transport_unit, "as its deck or heading says"
    # In m³/s the numbers are ten thousand times smaller.
    unit = "m3/s" if run.largest_transport < 1e-3 * offshore_w_per_m else "W/m"
    return unit, "by its size, as no deck says; swan.transport_unit sets another"


def _read_run(folder: Path, swan: Swan, climate: Climate, state: int, grid: Grid, crs: str, depth: np.ndarray) -> _Run:
    deck = _deck_of(folder, climate, state)
    name = climate.names[state]
    files = _bare_files(folder, swan, name, grid) if deck is None else _files_of(deck)
    if not files:
        raise InputError(f"{folder}: holds no output for {name}. Run SWAN on {name}.swn, or set swan.executable.")
    run = _Run(transport_unit=deck.transport_unit if deck else None)
    # Beside maps, a deck often asks for a table at a few points, which covers no area.
    for path, request in [file for file in files if file[1].frame is not None] or files:
        output = read_output(path, request)
        if output.points is None or not (wanted := USED & set(output.fields) - set(run.fields)):
            continue
        degrees, nodes = output.degrees or (deck is not None and deck.spherical), np.stack(grid.mesh(), axis=-1)
        targets = convert(nodes, crs, WGS84) if degrees else nodes
        for quantity in wanted:
            run.fields[quantity] = _sampled(path, output.points, output.fields[quantity], targets, degrees)
        if output.starred is not None and output.starred.any():
            starred = _sampled(path, output.points, output.starred, targets, degrees) > 0.5
            if (starred & binary_erosion(depth > OPEN_WATER_M, border_value=1)).any():
                raise overflow(path, "a value at sea")
        if {"transport_x", "transport_y"} <= wanted:
            run.transport_unit = output.transport_unit or run.transport_unit
            transport = np.hypot(output.fields["transport_x"], output.fields["transport_y"])
            run.largest_transport = np.nan_to_num(transport).max()
    if not run.fields and all(request.frame is None for _, request in files):
        raise without_positions(*files[0])
    return run


def _sampled(path: Path, points: np.ndarray, values: np.ndarray, targets: np.ndarray, degrees: bool) -> np.ndarray:
    rows = np.column_stack([points.reshape(-1, 2), values.ravel()])
    with reading(path, "SWAN output on an area"):
        sampled, outside = Points([rows[np.isfinite(rows[:, :2]).all(axis=1)]].__iter__).sample(targets, degrees)
    if outside.any():
        raise InputError(
            f"{path}: SWAN's grid leaves out {outside.mean():.0%} of the area. Give an area within it, in its crs."
        )
    return sampled


def _deck_of(folder: Path, climate: Climate, state: int) -> Deck | None:
    name, hs_m = climate.names[state], climate.hs_m[state]
    paths = [path for path in decks_in(folder) if path.stem == name or len(climate.names) == 1] + decks_in(
        folder / name
    )
    if not paths:
        return None
    deck = read_deck(min(paths, key=lambda path: path.stem != name))
    if deck.boundary_hs_m and not np.isclose(deck.boundary_hs_m, hs_m, rtol=0.02, atol=0.01).any():
        raise InputError(
            f"{deck.path}: runs Hs = {deck.boundary_hs_m[0]:g} m, but {name} of the climate has {hs_m:.2f} m. "
            "Give the waves and the settings that the decks were written for."
        )
    return deck


def _files_of(deck: Deck) -> list[tuple[Path, Request]]:
    """Its output files, each with the command that wrote it. Those on the whole grid come first."""
    files = [(deck.path.parent / name, request) for name, request in deck.outputs.items()]
    return sorted(
        (file for file in files if file[0].is_file()),
        key=lambda file: file[1].frame != deck.frames.get("COMPGRID") if file[1].frame else file[1].is_table,
    )


def _bare_files(folder: Path, swan: Swan, name: str, grid: Grid) -> list[tuple[Path, Request]]:
    """Without a deck, output is on the site's own grid, and the keys say what it holds."""
    rows, columns = grid.shape
    frame = Frame(grid.x[0], grid.y[0], 0, grid.dx, grid.dy, columns, rows)
    quantities = tuple(quantity.upper() for quantity in swan.quantities or ())
    files = []
    for path in sorted(folder.glob(f"{glob.escape(name)}.*")):
        if (suffix := path.suffix.lower()) in _SUFFIXES:
            its_frame = None if suffix == ".nc" else frame
            files.append((path, Request(suffix in (".tab", ".tbl"), its_frame, swan.layout or 0, quantities)))
    return files
