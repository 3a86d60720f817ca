"""Synthetic seabeds in local metres, and what linear theory says of a straight beach."""

from pathlib import Path

import numpy as np
import xarray as xr
from scipy.optimize import brentq, newton

import wecfarm

RHO_G = 1025 * 9.81


def write_seabed(path, depth_at, box, spacing_m=100):
    """`box` is (west, south, east, north), and `depth_at` takes x and y."""
    x, y = (np.arange(low, high + 1, spacing_m, dtype=float) for low, high in np.reshape(box, (2, 2)).T)
    depth = depth_at(*np.meshgrid(x, y)) + np.zeros((len(y), len(x)))
    xr.Dataset({"depth": (("y", "x"), depth, {"positive": "down"})}, {"x": x, "y": y}).to_netcdf(path)
    return path


def write_states(path, *rows):
    """Each row is Hs, Tp, direction and weight."""
    Path(path).write_text("hs,tp,direction,weight\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def local_site(seabed, waves, *keys, output="site.nc"):
    inputs = [f"bathymetry.path={seabed}", f"waves.path={waves}", f"output={output}", "overwrite=true"]
    return wecfarm.Site.open(
        wecfarm.build_site([*inputs, "crs=local", "landing=[0,0]", "spacing_m=100", "synthetic=true", *keys])
    )


def _speeds(omega, depth_m):
    k = newton(lambda k: 9.81 * k * np.tanh(k * depth_m) - omega**2, omega**2 / 9.81 + omega / np.sqrt(9.81 * depth_m))
    kh = np.minimum(k * depth_m, 50)
    return omega / k, omega / k * (0.5 + kh / np.sinh(2 * kh))


def snell_power(hs_m, tp_s, off_normal_deg, from_m, to_m, spread_deg=20):
    """The omnidirectional power in W/m at the depth `to_m`, of a JONSWAP sea that is given at the depth `from_m`.

    Each ray keeps sin(angle) / celerity, and its flux towards the shore.
    """
    ratio = np.geomspace(0.5, 6, 400)
    peak = 3.3 ** np.exp(-((ratio - 1) ** 2) / (2 * np.where(ratio < 1, 0.07, 0.09) ** 2))
    variance = ratio**-4 * np.exp(-1.25 * ratio**-4) * peak
    variance *= hs_m**2 / 16 / variance.sum()
    turns = np.radians(np.arange(-89.75, 90, 0.5))

    def spread_of(power):
        return np.degrees(np.sqrt(2 - 2 * np.average(np.cos(turns), weights=np.cos(turns) ** power)))

    shares = np.cos(turns) ** brentq(lambda power: spread_of(power) - spread_deg, 0.1, 500)
    angles = turns + np.radians(off_normal_deg)
    shares = (shares / shares.sum())[np.cos(angles) > 0]
    angles = angles[np.cos(angles) > 0]
    (celerity, speed), (local_celerity, _) = (_speeds(2 * np.pi / tp_s * ratio, depth) for depth in (from_m, to_m))
    local_sine = np.sin(angles) * (local_celerity / celerity)[:, None]
    return RHO_G * (variance * speed) @ (np.cos(angles) / np.sqrt(1 - local_sine**2)) @ shares
