from dataclasses import replace

import numpy as np
import pytest
import shapefile
import shapely
from pyproj import CRS as Projection

from tests.support.sites import CRS, ORIGIN, bay, problems_on, write_geojson
from wecfarm import InputError


def test_the_cost_model_is_the_designs_formula():
    site = replace(bay(), landings=ORIGIN + np.array([[0, 0], [2000.0, 0]]))
    _, problems = problems_on(site, "park.devices=3", "energy.efficiency=0.3", "energy.capture_width_m=5")
    rows, columns = [20, 25, 40], [30, 50, 41]
    layout = np.column_stack([site.grid.x[columns], site.grid.y[rows]])
    centre, discount = layout.mean(axis=0), 1.08 ** -np.arange(1, 21)
    aep = site.power[rows, columns].sum() * 5 * 0.3 * 8760e-6
    capex = 3 * (80045 + 4100 + 4100 + 168 * 100) + 20000
    cables = 72.5 * np.linalg.norm(centre - site.landings[1]) + 46 * np.linalg.norm(layout - centre, axis=1).sum()
    for name, spent in {
        "baseline": capex,
        "cable": capex + cables,
        "cable_depth": capex + cables + 1600 * site.depth[rows, columns].sum(),
    }.items():
        found, opex = problems[name].evaluate(layout), 3 * 10723 + 5000
        assert found.lcoe == pytest.approx((spent + (opex * discount).sum()) / (aep * discount).sum(), rel=1e-12)
        balance = np.cumsum((250 * aep - opex) * discount) - spent
        assert (
            found.npv_eur == pytest.approx(balance[-1]) and np.ceil(found.payback_years) == np.argmax(balance > 0) + 1
        )


def test_no_discount_and_no_payback():
    _, problems = problems_on(bay(), "park.devices=1", "cost.discount_rate=0", "cost.price_eur_per_mwh=1")
    found = problems["baseline"].evaluate(ORIGIN[None] + 1000)
    assert found.lcoe == pytest.approx((found.capex_eur / 20 + found.opex_eur_per_year) / found.aep_mwh)
    assert found.payback_years is None


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("constraints.min_depth_m=500", "min_depth_m=500.*no feasible node"),
        ("constraints.max_depth_m=5", "max_depth_m=5.*no feasible node"),
        ("constraints.edge_nodes=100", "edge_nodes=100.*no feasible node"),
        ("device.diameter_m=500", "park.devices=10: only . could be fitted"),
        ("constraints.lease=absent.json", "absent.json: no such file"),
    ],
)
def test_an_impossible_park_names_its_cause(override, message):
    with pytest.raises(InputError, match=message):
        problems_on(bay(), override)[1]["cable"].park.packing  # noqa: B018


def test_polygons_with_holes_from_geojson_and_shapefile(tmp_path):
    ring = shapely.box(410, 1010, 1590, 1990).difference(shapely.box(810, 1310, 1190, 1690))
    with shapefile.Writer(tmp_path / "ring") as writer:
        writer.field("name", "C")
        writer.shape(shapely.transform(ring, lambda points: points + ORIGIN).__geo_interface__)
        writer.record("ring")
    (tmp_path / "ring.prj").write_text(Projection(CRS).to_wkt("WKT1_ESRI"))
    x, y = bay().grid.mesh() - ORIGIN[:, None, None]
    inside = (abs(x - 1000) < 590) & (abs(y - 1500) < 490) & ~((abs(x - 1000) < 190) & (abs(y - 1500) < 190))
    free = problems_on(bay())[1]["cable"].park.allowed
    for path in (write_geojson(tmp_path / "ring.geojson", ring), "ring.shp"):
        assert np.array_equal(problems_on(bay(), f"constraints.lease={path}")[1]["cable"].park.allowed, free & inside)
        assert np.array_equal(
            problems_on(bay(), f"constraints.exclusions={path}")[1]["cable"].park.allowed, free & ~inside
        )
    write_geojson(tmp_path / "line.geojson", shapely.LineString([(0, 0), (9, 9)]))
    with pytest.raises(InputError, match=r"line\.geojson.*no area"):
        problems_on(bay(), "constraints.exclusions=line.geojson")


def test_cables_across_land_or_an_exclusion_are_pointed_out(tmp_path):
    site, layout = bay(), ORIGIN + np.array([[960.0, 2000], [1040, 2000]])
    assert problems_on(site)[1]["cable"].evaluate(layout).warnings == []
    write_geojson(tmp_path / "wreck.geojson", shapely.box(900, 900, 1100, 1000))
    assert (
        "export cable crosses an exclusion"
        in problems_on(site, "constraints.exclusions=wreck.geojson")[1]["cable"].evaluate(layout).warnings[0]
    )
    site.depth[20:24, 20:30] = np.nan
    assert "export cable crosses land" in problems_on(site)[1]["cable"].evaluate(layout).warnings[0]


def test_spacing_of_exactly_the_minimum_is_feasible():
    park = problems_on(bay(), "device.diameter_m=40", "park.devices=2")[1]["cable"].park
    assert park.holds(ORIGIN + np.array([[400.0, 1500], [520, 1500]]))
    assert not park.holds(ORIGIN + np.array([[400.0, 1500], [480, 1550]]))
    assert park.holds(park.feasible_near(np.tile(ORIGIN, (2, 1))))
