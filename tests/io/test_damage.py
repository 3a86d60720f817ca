"""Files that are damaged, of the wrong kind or too large end in a message, and never in a traceback."""

import gzip
import os
import zipfile
from contextlib import suppress
from pathlib import Path

import netCDF4
import numpy as np
import openpyxl
import pytest
import rasterio
import xarray as xr
from scipy.io import savemat

from tests.io.test_matrices import laid_out
from tests.io.test_places import LOCAL, grid_at, lease_files, place
from tests.io.test_records import TWO_PLACES, hindcast
from tests.io.test_swan_forms import CGRID, ONES, fields, printed, table
from wecfarm import InputError
from wecfarm.io.layouts import read_layout
from wecfarm.io.power_matrix import read_power_matrix
from wecfarm.io.records.reading import read_record
from wecfarm.io.tables.table import read_table
from wecfarm.io.vectors import read_areas
from wecfarm.settings.inputs import AreaInput, MatrixInput
from wecfarm.settings.parts import Device
from wecfarm.settings.waves import WaveInput

TRIES = int(os.environ.get("WECFARM_DAMAGE_TRIES", "8"))
SITE = grid_at(-122, 36.65)
DECK = f"SET INRHOG=1\n{CGRID}INPGRID BOTTOM 0 0 0 1 1 900 900 EXC 9\nREADINP BOTTOM 1 'sea.bot' 3 0 FREE\n"
READERS = {
    "waves": lambda path: read_record(WaveInput(path=path, direction_deg=270), np.array([-122, 36.6])),
    "matrix": lambda path: read_power_matrix(MatrixInput(path=path), Device()),
    "bathymetry": lambda path: place(*LOCAL, "bathymetry.crs=local", path=path),
    "areas": lambda path: read_areas(AreaInput(lease=path), *SITE),
    "layout": lambda path: read_layout(path, *SITE).devices,
    "block": lambda path: fields(f"{CGRID}BLOCK 'COMPGRID' NOHEAD '{path}' LAY 3 HS TMM10"),
    "table": lambda path: fields(f"{CGRID}TABLE 'COMPGRID' NOHEAD '{path}' HS TMM10"),
}
SAMPLES = {
    "waves": ["places.csv", "scatter.csv", "spectra.txt", "grid.nc", "classic.nc", "waves.xlsx", "waves.gz"],
    "matrix": ["matrix.csv", "library.csv"],
    "bathymetry": ["bed.csv", "bed.nc", "bed.tif", "bed.asc", "deck.swn", "sea.bot"],
    "areas": ["lease.geojson", "lease.kml", "lease.kmz", "lease.gpkg", "lease.shp", "lease.zip"],
    "layout": ["layout.csv"],
    "block": ["sea.mat", "sea.blk"],
    "table": ["sea.tab"],
}


@pytest.fixture
def samples():
    texts = {
        "places.csv": TWO_PLACES,
        "scatter.csv": "Hs/Te,7-8,8-9,>9,Total\n1.5-2,10,20,10,40\n2-2.5,10,40,10,60\nTotal,20,60,20,100\n",
        "spectra.txt": "YY MM DD hh .080 .100 .120\n97 02 01 00 0.00 12.50 0.00\n97 02 01 01 0.10 9.50 0.30\n",
        "matrix.csv": laid_out("", ",,Te,,\n", side="Hs"),
        "library.csv": "Name,Characteristic Diameter,Power\nUnits,m,kW\nA,6,[0;5;7][1;10;15][3;100;140]\n",
        "bed.csv": "x,y,depth_ft\n0,0,90\n900,0,90\n0,900,90\n900,900,90\n",
        "layout.csv": "lon,lat\n-122,36.65\n-122.01,36.65\n",
        "deck.swn": DECK,
        "sea.bot": "20 20\n20 30\n",
    }
    for name, text in texts.items():
        Path(name).write_text(text)
    Path("waves.gz").write_bytes(gzip.compress(TWO_PLACES.encode(), mtime=0))
    hindcast([-122.0, -121.5], [36.5])
    xr.load_dataset("grid.nc").to_netcdf("classic.nc", format="NETCDF3_CLASSIC")
    xr.Dataset({"depth": (("y", "x"), 30 * ONES)}, {"x": [0, 300, 600, 900], "y": [0, 300, 600]}).to_netcdf("bed.nc")
    for name, driver in (("bed.tif", "GTiff"), ("bed.asc", "AAIGrid")):
        with rasterio.open(
            name, "w", driver, 4, 3, 1, None, rasterio.Affine(300, 0, 0, 0, -300, 900), "float32"
        ) as bed:
            bed.write(-30 * ONES, 1)
    workbook([row.split(",") for row in TWO_PLACES.splitlines()]).save("waves.xlsx")
    lease_files()
    savemat("sea.mat", {"Hsig": 2 * ONES, "Tm_10": 8 * ONES})
    printed(Hs=(2 * ONES, 0.01), Te=(8 * ONES, 0.1))
    table(2 * ONES, 8 * ONES)


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def damaged(content, rng):
    place = int(rng.integers(len(content)))
    if rng.random() < 0.35:
        return content[:place]
    junk = rng.bytes(3) if rng.random() < 0.4 else rng.choice([b"", b"\n", b",", b" ", b"-", b"9e99", b"(", b'"', b"0"])
    is_binary = b"\x00" in content
    return content[:place] + junk + content[place + (len(junk) if is_binary else int(rng.integers(4))) :]


@pytest.mark.slow
@pytest.mark.parametrize("reader", READERS)
def test_damaged_files_and_those_of_another_kind(samples, reader):
    rng = np.random.default_rng(13)
    for name in SAMPLES[reader]:
        READERS[reader](name)
        whole = Path(name).read_bytes()
        for _ in range(TRIES):
            Path(name).write_bytes(damaged(whole, rng))
            with suppress(InputError):
                READERS[reader](name)
        Path(name).write_bytes(whole)
    others = {name for names in SAMPLES.values() for name in names} - set(SAMPLES[reader])
    # These do hold what the reader looks for.
    alike = {
        "scatter.csv",
        "matrix.csv",
        "places.csv",
        "waves.gz",
        "waves.xlsx",
        "bed.csv",
        "sea.mat",
        "sea.blk",
        "sea.tab",
    }
    for name in sorted(others - alike):
        with pytest.raises(InputError):
            READERS[reader](name)


def zipped(name, member, megabytes, start=b"", beside=()):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for other in beside:
            archive.writestr(other, "")
        with archive.open(member, "w") as stream:
            stream.write(start)
            for _ in range(megabytes):
                stream.write(bytes(1_000_000))


def test_a_workbook_with_a_blank_cell_in_its_last_corner_is_read():
    book = workbook([["x", "y"], [1, 2]])
    book.active["XFD1048576"].number_format = "0.00"
    book.save("far.xlsx")
    assert read_table("far.xlsx", "a layout").rows == [["x", "y"], ["1", "2"]]


def test_limits_hold_for_unpacked_sizes():
    zipped("large.xlsx", "xl/worksheets/sheet1.xml", 151, beside=["xl/workbook.xml"])
    with pytest.raises(InputError, match="unpacks to over 150 MB"):
        READERS["waves"]("large.xlsx")
    zipped("large.zip", "lease.shp", 201, b"\x00\x00\x27\x0a")
    with pytest.raises(InputError, match="unpacks to over 200 MB"):
        READERS["areas"]("large.zip")
    Path("line.gz").write_bytes(gzip.compress(b"1 2 3 " * 1_000_000, 1))
    with pytest.raises(InputError, match="a line of over 5 MB"):
        READERS["bathymetry"]("line.gz")


def test_limits_hold_for_declared_sizes():
    with netCDF4.Dataset("long.nc", "w") as dataset:
        dataset.createDimension("time", 10**9)
        for name in ("time", "hs", "tp"):
            dataset.createVariable(name, "f8", "time", zlib=True)
    with pytest.raises(InputError, match="over the limit"):
        READERS["waves"]("long.nc")
    corner = rasterio.Affine(0.01, 0, 0, 0, -0.01, 1000)
    options = {"tiled": True, "blockxsize": 4096, "blockysize": 4096, "sparse_ok": True}
    rasterio.open("wide.tif", "w", "GTiff", 100_000, 100_000, 1, None, corner, "int8", **options).close()
    with pytest.raises(InputError, match="covers over 1,000,000,000 cells"):
        READERS["bathymetry"]("wide.tif")
