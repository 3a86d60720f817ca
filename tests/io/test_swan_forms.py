"""Synthetic SWAN runs, written as SWAN's source code writes them."""

import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from wecfarm import InputError
from wecfarm.geo.grid import Grid
from wecfarm.io.swan.bottom import read_bottom
from wecfarm.io.swan.deck import read_deck
from wecfarm.io.swan.fields import read_swan_fields
from wecfarm.io.swan.matlab import read_matrices
from wecfarm.runner.swan_runs import find_executable, run_swan
from wecfarm.settings.inputs import Swan
from wecfarm.settings.running import Runner
from wecfarm.waves.climate import Climate

GRID = Grid(100.0 * np.arange(4), 100.0 * np.arange(3))
X, Y = GRID.mesh()
ONES = np.ones(GRID.shape)
CGRID = "CGRID REG 0 0 0 300 200 3 2 CIRCLE 36 0.05 1 30\n"
W_PER_M = 15_700  # Hs 2 m and Te 8 s, in deep water


def fields(deck, depth=500 * ONES, **keys):
    if deck:
        Path("sea.swn").write_text(deck)
    climate = Climate(("sea",), *(np.array([value]) for value in (2.0, 8.9, 270.0, 1.0)))
    return read_swan_fields(Swan(folder=".", **keys), climate, GRID, "local", depth, None, 3.3)


def table(*columns):
    np.savetxt("sea.tab", np.column_stack([column.ravel() for column in columns]), fmt="%.10g")


def printed(width=4, **maps):
    """Each map is (values, unit)."""
    lines = []
    for title, (values, unit) in maps.items():
        lines += ["%", f"% Run:1     Frame:  COMPGRID **  {title}  , Unit:  {unit:.4E} m", "%"]
        lines += ["%  " + "".join(f"{column:{width}d}" for column in range(4)), "%Y"]
        for row in (2, 1, 0):
            cells = [f"{value / unit:.0f}.".rjust(width) for value in values[row]]
            start = f" {row:4d} " if width == 4 else f" {row:3d} "
            lines.append(start + "".join(cell if len(cell) == width else "*" * width for cell in cells))
    Path("sea.blk").write_text("\n".join(lines) + "\n")


@pytest.mark.parametrize(
    ("exception", "land"), [("EXC 999", np.nan), ("EXCEPTION excval=999.", np.nan), ("EXC -999", 999)]
)
def test_the_bottoms_exception_is_compared_after_its_factor(exception, land, caplog):
    Path("sea.bot").write_text("-20 -999\n-20 -20\n")
    Path("sea.swn").write_text(f"INPGRID BOTTOM 0 0 0 1 1 10 10 {exception}\nREADINP BOTTOM -1 'sea.bot' 3 0 FREE\n")
    assert read_bottom(read_deck(Path("sea.swn")))[:, 2] == pytest.approx([20, land, 20, 20], nan_ok=True)
    assert ("write EXCEPTION 999" in caplog.text) == (land == 999)


@pytest.mark.parametrize(
    ("setting", "w_per_m"), [("SET INRHOG=1\n", 0.26), ("set nautical inrhog = 1\n", 0.26), ("", 0.26 * 1025 * 9.81)]
)
def test_the_deck_gives_the_unit_of_the_transport(setting, w_per_m):
    table(0.26 * ONES, 0 * ONES)
    assert fields(f"{setting}{CGRID}TABLE 'COMPGRID' NOHEAD 'sea.tab' TRANSP").power == pytest.approx(w_per_m)


def test_without_a_deck_the_transport_has_a_key():
    table(0.26 * ONES, 0 * ONES)
    assert "swan.transport_unit" in " ".join(fields("", quantities="TRANSP").log_lines)
    assert fields("", quantities="TRANSP", transport_unit="W/m").power == pytest.approx(0.26)


def test_a_blocks_unit_applies_to_text_but_not_to_matlab():
    np.savetxt("sea.blk", np.vstack([200 * ONES, 8 * ONES]))
    savemat("sea.mat", {"Hsig": 2 * ONES, "Tm_10": 8 * ONES})
    for name in ("sea.blk", "sea.mat"):
        deck = f"{CGRID}BLOCK 'COMPGRID' NOHEADER '{name}' LAY 3 HSIGN 0.01 TMM10"
        assert fields(deck).power == pytest.approx(W_PER_M, rel=1e-3)


@pytest.mark.parametrize("options", [{}, {"format": "4"}, {"do_compression": True}])
def test_matlab_files_read_as_scipy_wrote_them(options):
    maps = {"Hsig": np.random.default_rng(0).random((3, 5), np.float32), "Xp": X, "Tm_10": np.arange(6.0)[None]}
    savemat("sea.mat", maps, **options)
    matrices = read_matrices(Path("sea.mat"))
    assert list(matrices) == list(maps) and all(np.array_equal(matrices[name], maps[name]) for name in maps)


def test_a_decks_own_exception_value():
    table(np.where(X == 300, 999, 2), 8 * ONES)
    power = fields(f"{CGRID}QUANTITY HSIGN excv=999\nTABLE 'COMPGRID' NOHEAD 'sea.tab' HS TMM10").power
    assert power == pytest.approx(np.where(X == 300, 0, W_PER_M), rel=1e-3)


@pytest.mark.parametrize("width", [4, 6])
def test_stars_are_an_overflow_at_sea_and_the_exception_value_on_land(width):
    deck, land = f"{CGRID}BLOCK 'COMPGRID' HEADER 'sea.blk' HSIGN TMM10", X == 300
    printed(width, Hs=(np.where(land, -9, 2), 0.01), Te=(np.where(land, -9, 8), 0.1))
    assert fields(deck, np.where(land, -1, 500)).power == pytest.approx(np.where(land, 0, W_PER_M), rel=1e-3)
    for heights in (np.where(X == 0, 2000, 2), 2000 * ONES):
        printed(width, Hs=(heights, 0.01), Te=(8 * ONES, 0.1))
        with pytest.raises(InputError, match=r"sea\.blk.*overflows to \*\*\*\*"):
            fields(deck)


def test_groups_indexed_tables_and_curvilinear_grids():
    hs = 1 + X / 300 + Y / 400
    table(np.arange(1, 13), hs, 8 * ONES)
    wider = "CGRID -200 -100 0 900 900 9 9 CIRCLE 36 0.05 1 30\nGROUP 'park' SUBGRID 2 5 1 3\n"
    assert fields(f"{wider}TABLE 'park' INDEXED 'sea.tab' HS TMM10").hs_m[0] == pytest.approx(hs)
    curvilinear = "CGRID CURVILINEAR 3 2 CIRCLE 36 0.05 1 30\nTABLE 'COMPGRID' NOHEAD 'sea.tab' "
    table(hs, 8 * ONES)
    with pytest.raises(InputError, match=r"curvilinear grid.*XP and YP"):
        fields(curvilinear + "HS TMM10")
    x, y = 2 * X - 150 + 0.1 * Y, 2 * Y - 100 + 0.1 * X
    table(x, y, 2 + x / 300 + y / 400, 8 * ONES)
    assert fields(curvilinear + "XP YP HS TMM10").hs_m[0] == pytest.approx(hs + 1)


@pytest.mark.parametrize("reached", [91.25, 99.62])
def test_a_runs_convergence_is_kept_and_read(reached, caplog):
    """In place of SWAN, a program that writes what SWAN would."""
    savemat("answer.mat", {"Hsig": 2 * ONES, "Tm_10": 8 * ONES})
    report = "".join(
        f" accuracy OK in {share:6.2f} % of wet grid points ( 99.50 % required)\n" for share in (40, reached)
    )
    program = Path("swan.exe").absolute()
    program.write_text(
        f"#!{sys.executable}\nimport shutil\nshutil.copy({str(Path('answer.mat').absolute())!r}, 'sea.mat')\n"
        f"open('PRINT', 'w').write({report!r})\n"
    )
    program.chmod(0o755)
    deck = f"{CGRID}BLOCK 'COMPGRID' NOHEAD 'sea.mat' LAY 3 HS TMM10"
    run_swan(str(program), {"bottom.bot": "", "sea.swn": deck}, Path.cwd(), Runner(kind="serial"))
    assert f"reached {reached}%" in " ".join(fields(deck).log_lines)
    assert ("did not converge" in caplog.text) == (reached < 99.5)


def test_swanrun_is_explained():
    with pytest.raises(InputError, match=r"swanrun is a script.*swan\.exe"):
        find_executable("/opt/swan/swanrun", Runner(kind="serial"))
