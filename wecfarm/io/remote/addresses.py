"""What the user names as an input, as a file on this machine: a path, an https address, or a buoy of NDBC's."""

import re
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from wecfarm.errors import InputError
from wecfarm.files import existing_file, existing_files, leading_bytes
from wecfarm.io.archives import is_gzip
from wecfarm.io.remote.download import Download, fetch

NDBC = "https://www.ndbc.noaa.gov"
NDBC_TERMS = (
    "NOAA National Data Buoy Center, standard meteorological data. NOAA's data are in the public domain; credit the "
    "buoy's owner, whom the station's page names."
)
FIRST_NDBC_YEAR = 1970
# A Path keeps only one of the two slashes.
_ADDRESS = re.compile(r"(https?|ftp):/+(.*)", re.IGNORECASE | re.DOTALL)
_BUOY = re.compile(r"ndbc:([a-z0-9]{4,7}):([0-9]{4})(?:-([0-9]{4}))?")
_LOCATION = re.compile(r"\|\s*(\d+\.\d+) ([NS]) (\d+\.\d+) ([EW])")


def input_file(name: str | Path) -> Path:
    """A readable file: the one at this path, or the downloaded copy of an address."""
    address = _ADDRESS.fullmatch(str(name))
    if address is None:
        return existing_file(name)
    scheme, rest = address[1].lower(), address[2]
    if scheme != "https":
        raise InputError(f"{scheme}://{rest}: only https addresses are fetched. Give one, or download the file.")
    download = Download(f"https://{rest}")
    if re.split("[?#]", rest)[0].lower().endswith(".shp"):
        raise InputError(f"{download.shown}: a shapefile is several files. Give the address of a zip of them.")
    return fetch(download)


def input_files(names: Iterable[str]) -> list[Path]:
    """The files of paths, wildcards and addresses, in order and without repeats."""
    paths: list[Path] = []
    for name in names:
        paths += [input_file(name)] if _ADDRESS.fullmatch(name) else existing_files([name])
    return list(dict.fromkeys(paths))


def wave_files(names: Iterable[str]) -> list[Path]:
    """As `input_files`, where `ndbc:STATION:YEARS` stands for a file a year."""
    paths: list[Path] = []
    for name in names:
        paths += map(fetch, ndbc_years(name)) if name.lower().startswith("ndbc:") else input_files([name])
    return list(dict.fromkeys(paths))


def ndbc_years(name: str) -> list[Download]:
    buoy = _BUOY.fullmatch(name.lower())
    if buoy is None:
        raise InputError(
            f"waves.path={name} is not valid. Give a station and its years, as in ndbc:46225:2019 or "
            "ndbc:46225:2015-2019."
        )
    station, first, last = buoy[1], int(buoy[2]), int(buoy[3] or buoy[2])
    if not FIRST_NDBC_YEAR <= first <= last < date.today().year:
        raise InputError(
            f"waves.path={name}: NDBC's archive has whole years, from {FIRST_NDBC_YEAR} to {date.today().year - 1}. "
            "Give years among those, the earlier first."
        )
    return [
        Download(
            f"{NDBC}/data/historical/stdmet/{station}h{year}.txt.gz",
            terms=NDBC_TERMS,
            if_missing=f"Station {station} has no record for {year}. Its years are listed at "
            f"{NDBC}/station_history.php?station={station} . To pass over a gap, give a list, as in "
            f"waves.path=[ndbc:{station}:FIRST-LAST,ndbc:{station}:FIRST-LAST].",
            check=_check_record,
        )
        for year in range(first, last + 1)
    ]


def ndbc_stations(names: Iterable[str]) -> set[str]:
    return {buoy[1] for name in names if (buoy := _BUOY.fullmatch(name.lower()))}


def ndbc_position(station: str) -> tuple[float, float]:
    """The longitude and latitude of a station's latest deployment, from NDBC's table of its stations."""
    table = Download(f"{NDBC}/data/stations/station_table.txt", terms=NDBC_TERMS, if_missing="", check=_check_stations)
    path = fetch(table)
    for line in path.read_text(encoding="latin-1").splitlines():
        if line.partition("|")[0].strip().lower() == station and (place := _LOCATION.search(line)):
            latitude, north, longitude, east = place.groups()
            return float(longitude) * (1 if east == "E" else -1), float(latitude) * (1 if north == "N" else -1)
    raise InputError(f"{path.name}: has no position for station {station}.")


def _check_stations(path: Path) -> None:
    if b"STATION_ID" not in leading_bytes(path):
        raise InputError(f"{path}: is not NDBC's table of stations. Try again later.")


def _check_record(path: Path) -> None:
    """It arrives unpacked if the server declares its packing as that of the transfer."""
    if not is_gzip(path) and b"WVHT" not in leading_bytes(path):
        raise InputError(f"{path}: is not a buoy's record. Try again later.")
