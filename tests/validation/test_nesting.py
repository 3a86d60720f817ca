"""Nested sites against refraction theory, against each other, and against buoys."""

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import RegularGridInterpolator

import wecfarm
from tests.support.beaches import local_site, snell_power, write_seabed, write_states
from wecfarm.geo.crs import WGS84, convert
from wecfarm.site.series import series_at

pytestmark = pytest.mark.slow
CANTABRIA = ["bathymetry.path={}/formats/gebco_2020_cantabria.nc", "waves.point=[-3.05,43.64]"]
CALIFORNIA = [
    "bathymetry.path={}/formats/gebco_2022_san_diego.asc",
    "bathymetry.positive=up",
    "waves.point=[-117.391,32.933]",
]


def around(data, keys, centre, side_km):
    half = side_km / 2 / 111.2 / np.array([np.cos(np.radians(centre[1])), 1])
    place = [f"area={np.ravel([centre - half, centre + half]).tolist()}", f"landing={list(centre)}"]
    keys = [key.format(data) for key in keys]
    return wecfarm.Site.open(wecfarm.build_site([*keys, *place, "output=site.nc", "overwrite=true"]))


def node_at(site, lon_lat):
    return int(site.grid.nearest_nodes(convert(np.array(lon_lat), WGS84, site.crs)))


@pytest.mark.parametrize(("faces_deg", "oblique_deg"), [(0, -60), (30, 45), (250, -30)])
def test_a_straight_beach_follows_snells_law_up_to_its_edges(faces_deg, oblique_deg):
    east, north = np.sin(np.radians(faces_deg)), np.cos(np.radians(faces_deg))
    seabed = write_seabed("beach.nc", lambda x, y: 35 + (east * x + north * y) / 100, [-4000, -4000, 4000, 4000])
    waves = write_states("states.csv", (2, 10, (faces_deg + oblique_deg) % 360, 1))
    site = local_site(seabed, waves, "waves.friction_m2_per_s3=0")
    for contour_m in (10, 20, 30, 50):
        nodes = np.abs(site.depth - contour_m) <= 0.5
        ends_m = [contour_m - 0.5, contour_m + 0.5]
        theory = [snell_power(2, 10, oblique_deg, site.depth.max(), depth_m) for depth_m in ends_m]
        ratio = site.power[nodes] / np.interp(site.depth[nodes], ends_m, theory)
        assert nodes.sum() > 50 and np.ptp(ratio) < 0.02 and ratio == pytest.approx(1, abs=0.03)


def at_buoy(data, keys, pair, buoy, centre, side_km):
    """The site of an offshore buoy's record, once it has met the nearshore buoy."""
    path = data / "coast" / "pairs" / f"{pair}.csv.gz"
    site = around(data, [*keys, f"waves.path={path}", "spacing_m=200"], centre, side_km)
    measured = pd.read_csv(path, parse_dates=["time"], index_col="time")
    rows = measured.join(series_at(site, node_at(site, buoy)), how="inner")
    assert len(rows) > 0.99 * len(measured)
    assert rows.hs_m.mean() == pytest.approx(rows.near_hs.mean(), rel=0.05)
    assert ((rows.hs_m - rows.near_hs) ** 2).mean() < ((rows.hs - rows.near_hs) ** 2).mean()
    return site


def assert_agree(one, other):
    """In 30-150 m of water."""
    points = np.stack(other.grid.mesh()[::-1], axis=-1)
    for name in ("power", "extreme_hs"):
        theirs = RegularGridInterpolator((one.grid.y, one.grid.x), getattr(one, name), bounds_error=False)(points)
        shared = np.isfinite(theirs) & (other.depth >= 30) & (other.depth <= 150)
        median, ninetieth = np.percentile(np.abs(getattr(other, name)[shared] / theirs[shared] - 1), [50, 90])
        assert shared.sum() > 100 and median < 0.02 and ninetieth < 0.05, name


def test_two_areas_meet_scripps_nearshore_and_each_other_and_the_buoy_behind_the_islands(data):
    pair = CALIFORNIA, "torrey_pines_46225_scripps_nearshore_46254", (-117.267, 32.868)
    site = at_buoy(data, *pair, (-117.33, 32.90), 16)
    assert_agree(site, at_buoy(data, *pair, (-117.29, 32.84), 10))
    climate = site.climate
    recorded = climate.weight @ (490.6 * climate.hs_m**2 * 0.9033 * climate.tp_s)
    assert site.power.flat[node_at(site, (-117.391, 32.933))] == pytest.approx(recorded, rel=0.03)


def test_two_areas_meet_bilbao_coastal_and_each_other(data):
    pair = CANTABRIA, "bilbao_offshore_bilbao_coastal", (-3.130, 43.397)
    assert_agree(at_buoy(data, *pair, (-3.18, 43.43), 14), at_buoy(data, *pair, (-3.09, 43.40), 10))


def test_an_area_meets_virgen_del_mar(data):
    at_buoy(data, CANTABRIA, "bilbao_offshore_virgen_del_mar", (-3.880, 43.490), (-3.84, 43.52), 10)


def test_a_hindcast_drives_the_outer_domain(data):
    """HKNA measured 3.07 m in this storm, and ERA5's nearest cell has 2.66 m."""
    keys = ["bathymetry.path={}/coast/dutch/seabed.nc", "waves.path={}/coast/dutch/ERA5_DutchCoast.nc", "spacing_m=400"]
    site = around(data, keys, (4.242, 52.6887), 12)
    assert len(site.climate.cells.points_m) > 3 and "drive the edge of the outer domain" in site.build_log
    assert site.mean_hs.flat[node_at(site, (4.242, 52.6887))] == pytest.approx(2.66, rel=0.05)
