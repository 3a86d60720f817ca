"""Stand-ins for ERDDAP, EMODnet, NDBC and a file host, which replay the test data on loopback.

wecfarm reaches them as it would the real ones: by their own https addresses, through the proxy that its environment
names. Both run in a network namespace that has nothing but loopback, so no request can leave.
"""

import io
import json
import os
import re
import socket
import ssl
import sys
import tempfile
import threading
from contextlib import redirect_stderr, redirect_stdout
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qsl, unquote, urlsplit

import numpy as np
import xarray as xr

from tests.support.programs import ROOT, isolated, run

HOSTS = (
    *("coastwatch.pfeg.noaa.gov", "oceanwatch.pifsc.noaa.gov", "ows.emodnet-bathymetry.eu", "www.ndbc.noaa.gov"),
    "files.example",
)
RANGE = r"\[\((\S+?)\):1:\((\S+?)\)\]"
STATIONS = (
    b"# STATION_ID | OWNER | TTYPE | HULL | NAME | PAYLOAD | LOCATION | TIMEZONE | FORECAST | NOTE\n#\n"
    b"46225|R|Waverider Buoy||Torrey Pines Outer, CA (100)||32.933 N 117.391 W (32&#176;56'0\" N)|P| |\n"
)


def replayed(data, commands, folder=".", etopo="la_jolla/gebco_2022_la_jolla.asc"):
    """Run wecfarm's commands in turn. Each result has `code`, `stdout`, `stderr` and the `requests` that it made.

    A command may start with a fault of the server's, such as "!cut". `files.example` serves the folder. The file
    `etopo` of the data stands in for ETOPO.
    """
    path = os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])
    job = json.dumps([list(map(str, command)) for command in commands])
    program = [sys.executable, "-m", "tests.support.services", data, etopo]
    ended = run(*isolated(), *program, input=job, cwd=folder, env=os.environ | {"PYTHONPATH": path}, timeout=900)
    return [SimpleNamespace(**result) for result in json.loads(ended.stdout.splitlines()[-1])]


def erddap(path, host, query):
    """As much as is held of a GEBCO grid, which has ETOPO's cells, or of a synthetic Pacific slope."""
    south, north, west, east = map(float, re.fullmatch(f"z{RANGE}{RANGE}", unquote(query)).groups())
    if host.startswith("coastwatch"):
        header = dict(np.loadtxt(path, str, max_rows=6))
        z, corner = np.loadtxt(path, skiprows=6)[::-1], (float(header["yllcorner"]), float(header["xllcorner"]))
    else:
        z, corner = np.tile(np.linspace(-80, -20, 96), (48, 1)), (-17.1, 179.8)
    latitude, longitude = (start + (np.arange(count) + 0.5) / 240 for start, count in zip(corner, z.shape))
    axes = {
        "latitude": ("latitude", latitude, {"units": "degrees_north"}),
        "longitude": ("longitude", longitude, {"units": "degrees_east"}),
    }
    grid = xr.Dataset({"z": (("latitude", "longitude"), z.astype("f4"))}, axes)
    near = 0.5 / 240  # ERDDAP takes the nearest cell to each end.
    cut = grid.sel(latitude=slice(south - near, north + near), longitude=slice(west - near, east + near))
    return bytes(cut.to_netcdf(engine="scipy")) if cut.z.size else None


def wcs(data, query):
    """GEBCO's Cantabria, at the resolution asked for."""
    import rasterio

    asked = {key.lower(): value for key, value in parse_qsl(query)}
    assert (asked["version"], asked["coverage"], asked["crs"]) == ("1.0.0", "emodnet:mean", "EPSG:4326")
    west, south, east, north = map(float, asked["bbox"].split(","))
    dx, dy = float(asked["resx"]), float(asked["resy"])
    source = xr.load_dataset(data / "formats" / "gebco_2020_cantabria.nc")["elevation"]
    z = source.interp(lon=np.arange(west + dx / 2, east, dx), lat=np.arange(north - dy / 2, south, -dy)).values
    shape = {"width": z.shape[1], "height": z.shape[0], "count": 1, "dtype": "float32"}
    with rasterio.MemoryFile() as memory:
        transform = rasterio.Affine(dx, 0, west, 0, -dy, north)
        with memory.open(driver="GTiff", crs="EPSG:4326", transform=transform, **shape) as tiff:
            tiff.write(z.astype("f4"), 1)
        return memory.read()


class Proxy(BaseHTTPRequestHandler):
    def do_CONNECT(self):
        if self.server.fault == "!down":
            return
        self.send_response(200)
        self.end_headers()
        try:
            with self.server.tls.wrap_socket(self.connection, server_side=True) as secure:
                Proxy(secure, self.client_address, self.server)
        except OSError:  # The client has refused the reply, or the certificate.
            pass

    def do_GET(self):
        host, address, fault = self.headers["Host"], urlsplit(self.path), self.server.fault
        self.server.requests.append(f"https://{host}{self.path}")
        if address.path.startswith("/to/"):
            return self.reply(302, b"", {"Location": address.path[4:].replace("/", "://", 1)})
        body = self.body(host, address)
        if body is None or fault == "!busy":
            return self.reply(503 if fault else 404, b"<html>Sorry</html>")
        if fault == "!page":
            return self.reply(200, b"<!DOCTYPE html><html>Down for maintenance</html>")
        if fault == "!report":
            return self.reply(200, b'<?xml version="1.0"?><ServiceExceptionReport version="1.2.0"/>')
        stated = {"!cut": len(body), "!huge": 10**10, "!cut_unsized": None}
        if fault in stated:
            return self.reply(200, body[: len(body) // 2], {"Content-Length": stated[fault]})
        return self.reply(200, body)

    def body(self, host, address):
        data = self.server.data
        if address.path == "/erddap/griddap/ETOPO_2022_v1_15s.nc":
            return erddap(data / self.server.etopo, host, address.query)
        if (host, address.path) == ("ows.emodnet-bathymetry.eu", "/wcs"):
            return wcs(data, address.query)
        if (host, address.path) == ("www.ndbc.noaa.gov", "/data/stations/station_table.txt"):
            return STATIONS
        if host == "www.ndbc.noaa.gov":
            name = address.path.removeprefix("/data/historical/stdmet/")
            path = data / "la_jolla" / name
        else:
            path = Path(unquote(address.path[1:]))
        return path.read_bytes() if path.is_file() else None

    def reply(self, status, body, headers=None):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def serve(data, etopo, scratch):
    assert [name for _, name in socket.if_nameindex() if not name.startswith(("lo", "tunl", "sit", "ip6"))] == []
    key, certificate = scratch / "key.pem", scratch / "certificate.pem"
    names = "subjectAltName=" + ",".join(f"DNS:{host}" for host in HOSTS)
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=replay"
    run(*request.split(), "-addext", names, "-keyout", key, "-out", certificate)
    server = ThreadingHTTPServer(("127.0.0.1", 0), Proxy)
    server.data, server.etopo, server.tls = data, etopo, ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.tls.load_cert_chain(certificate, key)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    proxy = f"http://127.0.0.1:{server.server_port}"
    os.environ.update(https_proxy=proxy, no_proxy="localhost", REQUESTS_CA_BUNDLE=str(certificate))
    return server


def main():
    from wecfarm import cli
    from wecfarm.io.remote import download

    # Replayed data must never be mistaken for the services' own, so the downloads have a cache to themselves.
    download.cache_folder = lambda: Path("cache").absolute()
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        server = serve(Path(sys.argv[1]), sys.argv[2], Path(scratch))
        for command in json.load(sys.stdin):
            server.fault, server.requests = command.pop(0) if command[0].startswith("!") else "", []
            with redirect_stdout(io.StringIO()) as stdout, redirect_stderr(io.StringIO()) as stderr:
                code = cli.main(command)
            results.append(
                {"code": code, "stdout": stdout.getvalue(), "stderr": stderr.getvalue(), "requests": server.requests}
            )
    print("\n" + json.dumps(results))


if __name__ == "__main__":
    main()
