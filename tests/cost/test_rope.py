import numpy as np
import pytest

from tests.cost.test_moorings import sea
from tests.references import figures_of
from wecfarm import Catenary, Constraints, Problem

STORM_OF = {900: 8, 2000: 11.9, 3000: 14.5}


def legs_of(depth, **keys):
    return Catenary(**{"max_radius_m": 300, "connector_share": 0, "eur_per_usd": 1} | keys).legs(sea(depth))


@pytest.mark.parametrize("values", figures_of("moorpy")["rope_legs"], ids=lambda row: f"{row[0]} m, {row[1]} kN")
def test_a_leg_with_rope_behaves_as_in_moorpy(values):
    row = dict(zip(figures_of("moorpy")["rope_columns"], values))
    storm = {"load_kn": row["load_kn"], "design_hs_m": STORM_OF[row["load_kn"]]}
    legs = legs_of(np.full((2, 2), row["depth_m"]), types="rope", anchor_usd_per_kg=0, **storm)
    leg = {name: values[0, 0] for name, values in vars(legs).items()}
    sizes = [leg[name] for name in ("diameter_mm", "length_m", "clump_kg", "rope_m", "rope_mm")]
    assert sizes == pytest.approx(values[2:7], rel=1e-3), "MoorPy was given another leg"
    assert 1000 * leg["tension_kn"] == pytest.approx(row["tension_n"], rel=5e-4)
    assert leg["radius_m"] == pytest.approx(row["radius_m"], rel=5e-4)
    # MoorPy's chain stretches too, with a stiffness of about 85 GPa on the square of its diameter.
    stretch_m = 900 * row["load_kn"] * row["chain_m"] / (85e3 * row["chain_mm"] ** 2)
    assert leg["offset_m"] < row["offset_m"] == pytest.approx(leg["offset_m"] + stretch_m, rel=0.01)
    assert row["uplift_n"] == 0 and row["breaking_n"] == pytest.approx(3 * row["tension_n"], rel=1e-3)
    metal_usd = 2.585 * (leg["chain_kg"] + row["clump_kg"])
    assert leg["cost_eur"] == pytest.approx(3 * (metal_usd + row["rope_m"] * row["rope_usd_per_m"]), rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_each_node_takes_the_cheaper_type_that_holds(seed):
    rng = np.random.default_rng(seed)
    depth, hs_m, radius_m = rng.uniform(15, 160, (2, 40)), rng.uniform(5, 15), rng.uniform(200, 700)
    keys = {"extreme_hs_m": hs_m, "max_radius_m": radius_m, "rope_usd_per_m_mn": rng.uniform(30, 200)}
    chain, rope, both = (legs_of(depth, types=types, **keys) for types in ("chain", "rope", ("chain", "rope")))
    prices = [np.where(legs.holds, legs.cost_eur, np.inf) for legs in (chain, rope, both)]
    assert np.array_equal(prices[2], np.minimum(*prices[:2])) and rope.holds.any()
    assert (rope.radius_m[rope.holds] <= radius_m).all() and (rope.offset_m[rope.holds] >= hs_m).all()


def test_rope_moors_a_device_in_water_too_shallow_for_chain():
    assert not legs_of(40).holds.any() and legs_of(40, types=("chain", "rope")).holds.all()


def test_anchors_keep_off_a_slope():
    depth = np.tile(np.interp(np.arange(41), [19, 22], [50, 95]), (41, 1))  # 17 degrees, from x = 950 to 1100 m
    site, keys = sea(depth), {"max_radius_m": 300, "extreme_hs_m": 8, "bearing_deg": 90}
    anywhere, limited = (
        Problem(site, 1, constraints=Constraints(edge_nodes=0), moorings=Catenary(**keys, max_slope_deg=limit))
        for limit in (None, 10)
    )

    def on_the_slope(problem):
        east = problem.moorings.anchors(problem.park, problem.park.positions)[..., 0]
        return ((east > 975) & (east < 1075)).sum()

    assert on_the_slope(anywhere) > 0 and on_the_slope(limited) == 0
    (violation,) = limited.moorings.violations(
        limited.park, np.array([[725.0, 1000]]), anywhere.evaluate([[725, 1000]]).anchors
    )
    assert violation.text == "device 1: anchor 1 lies on a slope of over 10° (mooring.max_slope_deg)"
