import json
from dataclasses import replace

import pytest
import shapely

import wecfarm
from tests.support.browser import opened
from tests.support.sites import bay
from wecfarm.geo.crs import WGS84, convert
from wecfarm.report.explorer import explorer_section
from wecfarm.report.page import write_page

TEXT = "</script><img src=x onerror=alert(1)> <!-- & {{ 7*7 }}"
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    keys = ["study=project", "park.devices=6", "executions=2", "ga.generations=100", "tracking=none"]
    problem = wecfarm.load_problem(keys[:2])
    site, centre = problem.site, wecfarm.optimise(problem, wecfarm.Annealing(generations=50)).layout.mean(axis=0)
    shore = (centre + site.landings[0]) / 2
    areas = {
        "exclusions": shapely.Point(centre + [0, 900]).buffer(200),
        "device_exclusions": shapely.Point(centre).buffer(600),
        "cable_exclusions": shapely.Point(shore).buffer(400),
    }
    for name, shape in areas.items():
        degrees = shapely.transform(shape, lambda points: convert(points, site.crs, WGS84))
        (folder / f"{name}.json").write_text(json.dumps(degrees.__geo_interface__))
        keys.append(f"constraints.{name}={folder / name}.json")
    keys.append("analysis.device_counts=[3,9,900]")
    return wecfarm.sweep([*keys, "runner=serial", f"output_dir={folder / 'out'}"]), keys


def test_a_project_answers_every_question(project):
    summary = project[0].summary["scenarios"]["project"]
    assert {"exclusions", "device_exclusions", "cable_exclusions", "depth_range"} <= set(summary["constraints"])
    assert all(cost["cost_percent"] >= 0 for cost in summary["constraints"].values() if not cost["imposed"])
    assert summary["constraints"]["device_exclusions"]["km2"] > 1 > summary["constraints"]["cable_exclusions"]["km2"]
    assert list(summary["sizes"]["by_devices"]) == ["3", "6", "9"] and summary["sizes"]["too_many"] == [900]
    assert summary["lcoe_range"]["low_lcoe"] < summary["optimum"]["lcoe"] < summary["lcoe_range"]["high_lcoe"]
    assert summary["optimum"]["p90_year_mwh"] is None and abs(summary["rows"]["extra_percent"]) < 5


def test_the_answers_are_the_same_on_ray(project):
    results, keys = project
    assert wecfarm.sweep([*keys, "runner=ray", "report.enabled=false"]).summary == results.summary


def test_the_map_is_used_in_a_browser(project):
    folder, park = project[0].folder, project[0].summary["scenarios"]["project"]["optimum"]
    assert (folder / "report.html").stat().st_size < 10e6
    with opened(folder / "report.html") as (page, problems):
        page.set_viewport_size({"width": 1280, "height": 900})
        assert "does not pay" in page.inner_text("#section-1 p") and "no dates" in page.inner_text(".beside")
        assert page.locator(".beside").bounding_box()["y"] < 500
        assert not page.get_by_text("Simulated annealing ran").is_visible()

        page.locator("#map").scroll_into_view_if_needed()
        pictures = set()
        for name in ("Depth", "Extreme waves", "Cost", "Wave power"):
            page.get_by_label(name, exact=True).check()
            pictures.add(page.locator("#map img").get_attribute("src"))
        assert len(pictures) == 4 and "kW/m" in page.inner_text("#map-legend")

        width = page.locator("#map img").bounding_box()["width"]
        page.click(".leaflet-control-zoom-in")
        page.locator("#map img").wait_for()
        page.wait_for_timeout(600)
        before, frame = page.locator("#map img").bounding_box(), page.locator("#map").bounding_box()
        assert before["width"] == pytest.approx(2 * width, rel=0.02)
        page.mouse.move(frame["x"] + 200, frame["y"] + 200)
        page.mouse.down()
        page.mouse.move(frame["x"] + 300, frame["y"] + 200, steps=4)
        assert page.locator("#map img").bounding_box()["x"] == pytest.approx(before["x"] + 100, abs=2)
        page.mouse.up()
        page.wait_for_timeout(600)

        page.get_by_text("Zoom to the park").click()
        page.wait_for_timeout(600)
        page.locator("path.device").nth(2).hover()
        facts = page.locator(".leaflet-tooltip", has_text="Device 3").inner_text()
        assert "MWh a year" in facts and "lost to wakes" in facts
        page.locator("path.cable").last.dispatch_event("mouseover")
        facts = page.locator(".leaflet-tooltip", has_text="Export cable").inner_text()
        assert f"{park['export_cable_m']:,.0f} m" in facts and "carries 6 devices" in facts

        page.emulate_media(media="print")
        assert not page.locator("#map").is_visible() and page.locator("img[alt^='Left: the lowest']").is_visible()
        assert problems == []


def test_text_stays_text_in_the_map(tmp_path):
    park = wecfarm.Problem(bay(), 1).evaluate([[501_000, 4_801_000]])
    cables = tuple(replace(cable, type=TEXT) for cable in park.network.cables)
    park = replace(park, network=replace(park.network, cables=cables))
    write_page(tmp_path, TEXT, True, [explorer_section(TEXT, {"optimum": park}, {})])
    with opened(tmp_path / "report.html") as (page, problems):
        page.locator("path.cable").last.dispatch_event("mouseover")
        assert TEXT in page.inner_text(".leaflet-tooltip") and TEXT in page.inner_text("option")
        assert page.inner_text("h1") == TEXT and page.locator("img").count() == 1 and problems == []
