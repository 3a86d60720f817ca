"""The decision in plain sentences, for the report's first screen."""

from wecfarm.problem.evaluation import Evaluation


def verdict(name: str, best: Evaluation) -> str:
    park, price = best.park, best.finance.price_eur_per_mwh
    depths = park.site.depth.flat[park.nodes(best.layout)]
    shore_km = min(cable.length_m for cable in best.network.cables if cable.kind == "export") / 1000
    pays = "pays" if best.npv_eur >= 0 else "does not pay"
    return (
        f"Place the {park.devices} devices as in layouts/{name}-optimum.csv, in {depths.min():.1f} to "
        f"{depths.max():.1f} m of water and {shore_km:.1f} km from the landing (scenario {name}). The park breaks "
        f"even at a price of {best.lcoe:,.0f} EUR/MWh, so at {price:,g} EUR/MWh it {pays}."
    )


def decision_warnings(best: Evaluation) -> list[str]:
    """Those besides the layout's own."""
    warnings = []
    if best.model.assumed_efficiency() == 1:
        warnings.append("The devices are taken to lose none of the wave power, so real energy would cost far more.")
    grid = best.park.grid
    west, south, east, north = grid.bounds
    reach_m = (best.problem.constraints.edge_nodes + 1) * max(grid.dx, grid.dy) + best.park.spacing_m / 2
    if min((best.layout - (west, south)).min(), ((east, north) - best.layout).min()) < reach_m:
        warnings.append("The park reaches the edge of the site's grid, so a better place may lie beyond it.")
    return warnings
