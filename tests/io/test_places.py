"""Depths, landings, polygons and layouts, in the units and systems that they say. All but one file are synthetic."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
from pyogrio import raw
from pyproj import CRS

from tests.support.sites import site_config
from wecfarm import InputError
from wecfarm.geo.crs import WGS84, convert, utm_zone
from wecfarm.geo.grid import Grid
from wecfarm.geo.longitudes import geojson_line
from wecfarm.io.layouts import read_layout
from wecfarm.io.vectors import read_areas, read_features
from wecfarm.settings.inputs import AreaInput
from wecfarm.site.place import open_place

LOCAL = ("crs=local", "spacing_m=100")
SAN_FRANCISCO = (5_960_000, 2_100_000)  # US survey feet, in EPSG:2227


def flat(header, value, corner=(0, 0), side=1000):
    rows = [f"{corner[0] + x},{corner[1] + y},{value}" for x in (0, side) for y in (0, side)]
    Path("bed.csv").write_text("\n".join([header, *rows]))


def place(*keys, path="bed.csv"):
    with open_place(site_config(f"bathymetry.path={path}", *keys)) as (found, _):
        return found


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *((f"x,y,{name}", 100) for name in ("depth_ft", "z_ft", "Depth (feet below MLLW)", "DEPTH_FT_MLLW", "zft")),
        ("x,y,elevation [US survey foot]", -100),
        ("x,y,depth (fathoms)", 100 / 6),
        ("x,y,depth (LAT)", 30.48),
        ("x,y,z\nm,m,cm", 3048),
        ("# Soundings in feet\nx,y,z", 100),
        ("Coordinates in metres; depths in fathoms", 100 / 6),
        ("Grid spacing in feet\nx,y,z", 30.48),
    ],
)
def test_depths_in_their_unit(header, value):
    flat(header, value)
    assert place(*LOCAL).depth == pytest.approx(30.48, abs=1e-3)


@pytest.mark.parametrize(("unit", "value"), [("US survey foot", 100), ("fathoms", 100 / 6), ("m below MSL", 30.48)])
def test_netcdf_depths_and_positions_in_their_units(unit, value):
    axes = {name: (name, [0, 1000 / 0.3048], {"units": "ft"}) for name in "xy"}
    xr.Dataset({"depth": (("y", "x"), np.full((2, 2), value), {"units": unit})}, axes).to_netcdf("bed.nc")
    site = place(*LOCAL, path="bed.nc")
    assert site.depth == pytest.approx(30.48, abs=1e-3) and site.grid.bounds == pytest.approx((0, 0, 1000, 1000))


def test_a_vertical_coordinate_system_gives_the_unit(caplog):
    keys, feet = ("spacing_m=100", "landing=[-122.5,37.75]"), CRS("EPSG:2227+6360")
    flat("x,y,z", -100, SAN_FRANCISCO, 4000)
    assert place(*keys, "bathymetry.crs=EPSG:2227+6360").depth == pytest.approx(30.48, abs=1e-3)
    assert not caplog.text
    assert place(*keys, "bathymetry.crs=EPSG:2227").depth == pytest.approx(100) and "bathymetry.unit=ft" in caplog.text
    corner = rasterio.Affine(2000, 0, SAN_FRANCISCO[0], 0, -2000, SAN_FRANCISCO[1])
    for name, driver in (("bed.tif", "GTiff"), ("bed.asc", "AAIGrid")):
        with rasterio.open(name, "w", driver, 3, 3, 1, feet.to_wkt(), corner, "float32") as raster:
            raster.write(np.full((3, 3), -100, np.float32), 1)
    for version in ("WKT1_GDAL", "WKT1_ESRI"):
        Path("bed.prj").write_text(feet.to_wkt(version))
        for name in ("bed.csv", "bed.tif", "bed.asc"):
            assert place(*keys, path=name).depth == pytest.approx(30.48, abs=1e-3)
    flat("x,y,z (m)", -100, SAN_FRANCISCO, 4000)
    with pytest.raises(InputError, match=r"bathymetry\.unit"):
        place(*keys)


def test_keys_for_what_a_survey_leaves_open():
    flat("x,y,depth (chains)", 100)
    with pytest.raises(InputError, match=r"'chains'.*bathymetry\.unit"):
        place(*LOCAL)
    site = place(*LOCAL, "bathymetry.unit=ft", "bathymetry.datum_offset_m=2")
    assert site.depth == pytest.approx(32.48) and "2 m is added" in " ".join(site.log_lines["Bathymetry"])
    flat("x,y,fondo_ft", 100)
    with pytest.raises(InputError, match=r"bathymetry\.variable"):
        place(*LOCAL)
    assert place(*LOCAL, "bathymetry.variable=fondo_ft").depth == pytest.approx(30.48)


def test_a_zipped_survey_with_its_papers():
    axes = {"lon": [0, 0.02], "lat": [50, 50.02]}
    xr.Dataset({"elevation": (("lat", "lon"), np.full((2, 2), -40.0))}, axes).to_netcdf("bed.nc")
    with zipfile.ZipFile("download.zip", "w") as archive:
        archive.write("bed.nc", "grid/gebco.nc")
        archive.write("bed.nc", "grid/gebco_tid.nc")
        archive.writestr("grid/terms.pdf", "%PDF")
    assert place("landing=[0,50]", "spacing_m=200", path="download.zip").depth == pytest.approx(40)


@pytest.mark.parametrize(
    ("corner", "landing", "keys"),
    [((-5.62, 50.32), (-5.55, 50.33), ["crs=EPSG:27700"]), ((6.43, 0.18), (6.5, 0.2), [])],
)
def test_degrees_are_not_metres_near_an_origin(corner, landing, keys, caplog):
    flat("lon,lat,depth", 50, corner, 0.04)
    site = place(f"landing={list(landing)}", "spacing_m=200", *keys)
    assert convert(site.landings[0], site.crs, WGS84) == pytest.approx(landing) and not caplog.text
    with pytest.raises(InputError, match="longitude,latitude"):
        place(f"landing={list(landing[::-1])}", "spacing_m=200", *keys)
    Path("layout.csv").write_text(f"x,y\n{corner[0] + 0.02},{corner[1] + 0.02}\n")
    assert site.grid.contains(read_layout("layout.csv", site.grid, site.crs).devices).all()


def test_a_far_landing_is_warned_of(caplog):
    flat("x,y,depth", 50)
    place(*LOCAL, "landing=[251000,500]")
    assert "is 250 km from the site" in caplog.text


def grid_at(lon, lat):
    crs = utm_zone(lon, lat)
    x, y = convert(np.array([lon, lat]), WGS84, crs)
    return Grid(x + np.arange(-3000.0, 3001, 100), y + np.arange(-3000.0, 3001, 100)), crs


@pytest.mark.parametrize(("west", "east", "middle"), [(179.99, -179.99, 180), (179.99, 180.01, 180), (359.99, 0.01, 0)])
def test_polygons_and_cables_across_the_end_of_longitudes(west, east, middle):
    grid, crs = grid_at(middle - 0.001, -17)
    ring = shapely.Polygon([(west, -17.01), (east, -17.01), (east, -16.99), (west, -16.99)])
    Path("zone.json").write_text(shapely.to_geojson(ring))
    areas = read_areas(AreaInput(exclusions="zone.json"), grid, crs)
    points = convert(np.array([[middle + step, -17] for step in (-0.02, -0.001, 0.001, 0.02)]), WGS84, crs)
    assert areas.allows(*points.T).tolist() == [True, False, False, True]
    assert areas.exclusions.area == pytest.approx(2130 * 2213, rel=0.005)
    line = shapely.geometry.shape(geojson_line(points, crs))
    assert line.geom_type == "LineString" and line.length == pytest.approx(0.04)


LEASE = shapely.box(-122.01, 36.64, -121.99, 36.66).difference(shapely.box(-122.005, 36.645, -121.995, 36.655))


def ring_of(boundary):
    return f"<LinearRing><coordinates>{' '.join(f'{x}, {y},0' for x, y in boundary.coords)}</coordinates></LinearRing>"


KML = f"""<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Schema name="s" id="s"><SimpleField name="eur" type="double"/></Schema>
<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>
<Folder><name>lease</name><Placemark><name>Bahía</name><gx:drawOrder>1</gx:drawOrder>
<ExtendedData><SchemaData schemaUrl="#s"><SimpleData name="eur">2.5</SimpleData></SchemaData></ExtendedData>
<Polygon><outerBoundaryIs>{ring_of(LEASE.exterior)}</outerBoundaryIs>
<innerBoundaryIs>{ring_of(LEASE.interiors[0])}</innerBoundaryIs></Polygon>
</Placemark></Folder></Document></kml>"""


def write_layer(name, shape, crs=WGS84, **options):
    shape = shapely.transform(shape, lambda points: convert(points, WGS84, crs))
    columns = [np.array(["Bahía"], dtype=object), np.array([2.5])]
    raw.write(
        name, shapely.to_wkb([shape]), columns, ["name", "eur"], geometry_type=shape.geom_type, crs=crs, **options
    )


def lease_files():
    Path("lease.kml").write_text(KML)
    Path("other.kml").write_text(KML.replace("-121.99", "-121.5"))
    feature = {"type": "Feature", "properties": {"name": "Bahía", "eur": 2.5}, "geometry": LEASE.__geo_interface__}
    Path("lease.geojson").write_text(json.dumps(feature))
    write_layer("lease.gpkg", LEASE, "EPSG:2227")
    write_layer("lease.shp", LEASE, "EPSG:32610")
    with zipfile.ZipFile("lease.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
        archive.writestr("files/icon.png", "")
    with zipfile.ZipFile("lease.zip", "w") as archive:
        for suffix in ("shp", "dbf", "prj", "cpg"):
            archive.write(f"lease.{suffix}", f"GIS/LEASE.{suffix.upper()}")


@pytest.mark.parametrize("suffix", ["geojson", "kml", "kmz", "gpkg", "shp", "zip"])
def test_one_lease_with_its_attributes_in_every_format(suffix):
    lease_files()
    grid, crs = grid_at(-122, 36.65)
    ((shape, attributes),) = read_features(Path(f"lease.{suffix}"), grid, crs)
    assert attributes == {"name": "Bahía", "eur": 2.5}
    assert shape.hausdorff_distance(shapely.transform(LEASE, lambda points: convert(points, WGS84, crs))) < 0.2


def test_layers_are_not_pooled_and_points_make_a_layout():
    grid, crs = grid_at(-122, 36.65)
    write_layer("park.gpkg", shapely.Point(-122, 36.65), layer="devices")
    assert read_layout("park.gpkg", grid, crs).devices[0] == pytest.approx(grid.centre)
    write_layer("park.gpkg", LEASE, layer="lease")
    with pytest.raises(InputError, match=r"devices, lease.*constraints\.lease_layer"):
        read_areas(AreaInput(lease="park.gpkg"), grid, crs)
    lease = read_areas(AreaInput(lease="park.gpkg", lease_layer="lease"), grid, crs).lease
    assert lease.area == pytest.approx(0.75 * 1788 * 2219, rel=0.005)


@pytest.mark.parametrize("suffix", ["vrt", "gpkg", "shp", "kml", "geojson"])
def test_a_file_that_points_to_another_is_not_followed(suffix):
    lease_files()
    source = Path("lease.geojson").absolute()
    Path(f"link.{suffix}").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="lease"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
        "</OGRVRTDataSource>"
    )
    with pytest.raises(InputError, match="VRT"):
        read_features(Path(f"link.{suffix}"), *grid_at(-122, 36.65))


def test_google_earths_own_polygon(data):
    ((shape, attributes),) = read_features(data / "formats/NARRA_polygon.kml", *grid_at(151.3, -33.72))
    assert attributes["name"] == "Polygon 1" and shape.area == pytest.approx(1397 * 4170, rel=0.01)


def test_the_account_says_what_the_lease_and_exclusions_leave():
    flat("x,y,depth", 50)
    Path("lease.json").write_text(shapely.to_geojson(shapely.box(-50, -50, 450, 950)))
    Path("wreck.json").write_text(shapely.to_geojson(shapely.box(250, -50, 950, 450)))
    site = place(*LOCAL, "constraints.lease=lease.json", "constraints.exclusions=wreck.json")
    assert site.log_lines["Lease and exclusions"] == [
        "The lease covers 0.50 km², with 50 of the 121 nodes at sea.",
        "The exclusions take 10 nodes, or 0.10 km².",
        "That leaves 40 nodes: 0.40 km², 33% of the sea.",
    ]
