"""The report's section on a park as it would be built: devices, cables, materials, and its costs beside SAM's."""

from collections import defaultdict

from matplotlib.figure import Figure

from wecfarm.cost.sam import sam_reference
from wecfarm.plotting.maps import Map
from wecfarm.problem.evaluation import Evaluation
from wecfarm.report.drawing import panels
from wecfarm.report.page import Block, Picture, Section, Table, line_label, number
from wecfarm.settings.costs import AnyCosts, SamCosts


def details_section(best: Evaluation, costs: AnyCosts, chart: Map) -> list[Section]:
    """None, for the Todos Santos paper's own parts."""
    blocks: list[Block] = []
    if best.wake_loss is not None:
        blocks += [
            _energy_table(best),
            Picture("devices", _devices_figure(best, chart), "Each device's energy, and what wakes take of it."),
        ]
        blocks.append(_devices_table(best))
    if materials := _materials(best):
        blocks.append(Table("Bill of materials", ("item", "quantity"), materials))
    if isinstance(costs, SamCosts):
        blocks += _beside_sam(best, costs)
    return [Section("The park in detail", blocks)] if blocks else []


def _energy_table(best: Evaluation) -> Table:
    alone_mwh = float(best.park.energy_mwh.flat[best.park.nodes(best.layout)].sum())
    losses = {
        "Wake losses": alone_mwh - best.aep_mwh - best.cable_loss_mwh,
        "Losses in the cables": best.cable_loss_mwh,
    }
    rows = [("The devices alone, after downtime and other losses", f"{alone_mwh:,.0f}", "")]
    rows += [(name, number(-mwh, ",.0f"), number(-mwh / alone_mwh, ".2%")) for name, mwh in losses.items()]
    return Table(
        "Where the energy goes", ("", "MWh a year", "share"), [*rows, ("Delivered", f"{best.aep_mwh:,.0f}", "")]
    )


def _devices_table(best: Evaluation) -> Table:
    site, nodes = best.park.site, best.park.nodes(best.layout)
    assert best.wake_loss is not None
    extreme_m = [None] * len(nodes) if site.extreme_hs is None else site.extreme_hs.flat[nodes]
    columns = zip(site.depth.flat[nodes], extreme_m, best.device_mwh, best.wake_loss)
    rows = [
        (index, f"{depth_m:.1f}", number(hs_m, ".1f"), f"{mwh:,.1f}", f"{loss:.2%}")
        for index, (depth_m, hs_m, mwh, loss) in enumerate(columns, start=1)
    ]
    header = "device", "depth (m)", "50-year Hs (m)", "delivered (MWh a year)", "wake loss"
    return Table("Each device", header, rows, folded=True)


def _devices_figure(best: Evaluation, chart: Map) -> Figure:
    figure, (axes,) = panels(1, 2, width=5.6, height=4.8)
    assert best.wake_loss is not None
    shown = {
        "energy (MWh a year)": (best.device_mwh, "viridis"),
        "wake loss (%)": (100 * best.wake_loss, "Oranges"),
    }
    for panel, (label, (values, colours)) in zip(axes, shown.items()):
        chart.draw_allowed(panel, best.park.allowed, chart.close_up(best.layout))
        size = 70 if len(values) < 60 else 25
        dots = panel.scatter(*chart.km(best.layout).T, size, values, cmap=colours, edgecolors="black", lw=0.6, zorder=5)
        figure.colorbar(dots, ax=panel, label=label, shrink=0.85)
    return figure


def _materials(best: Evaluation) -> list[tuple[str, str]]:
    park, network, moorings = best.park, best.network, best.problem.moorings
    bought_m: dict[str, float] = defaultdict(float)
    for cable in network.cables:
        if cable.type:
            bought_m[f"{cable.kind.capitalize()} cable, {cable.type}"] += cable.bought_m
    rows = [(name, f"{metres:,.0f} m, with spare length") for name, metres in sorted(bought_m.items())]
    if riser_m := sum(cable.riser_m for cable in network.cables):
        rows += [("Risers", f"{park.devices}, {riser_m:,.0f} m"), ("Hub", f"{len(network.hubs)}")]
    if len(network.junctions):
        numbers = ", ".join(str(device + 1) for device in network.junctions)
        price = "" if any(cable.junction_eur for cable in network.cables) else "; not priced (cables.junction_eur)"
        rows.append(
            ("Junction boxes, where three or more cables meet", f"{len(network.junctions)}, at device {numbers}{price}")
        )
    if moorings is not None:
        rows += moorings.bill(park, best.layout)
    devices = f"Devices of {park.rated_kw:g} kW", f"{park.devices}, {park.devices * park.rated_kw / 1000:.2f} MW"
    return [devices, *rows] if rows else []


def _beside_sam(best: Evaluation, costs: SamCosts) -> list[Block]:
    park = best.park
    depth_m = float(park.site.depth.flat[park.nodes(best.layout)].mean())
    shore_m = best.network.export_m / len(best.network.hubs)
    sam = sam_reference(costs, park.devices, park.rated_kw, park.spacing_m, depth_m, shore_m, park.device.hull_kw)
    ours, theirs = best.capex | {"CapEx": best.capex_eur}, sam.capex | {"CapEx": sam.capex_eur}
    rows = [(line_label(name), f"{eur:,.0f}", number(theirs.get(name), ",.0f")) for name, eur in ours.items()]
    rows += [
        (f"{line_label(name)}, a year", f"{eur:,.0f}", number(sam.opex.get(name), ",.0f"))
        for name, eur in best.opex.items()
    ]
    rows.append(("LCOE for the same energy (EUR/MWh)", f"{best.lcoe:,.0f}", f"{sam.lcoe(best.aep_mwh):,.0f}"))
    return [
        Table("The costs beside SAM's, in EUR", ("line", "this park", "SAM"), rows),
        f"SAM's park is {park.devices} of the same devices in rows, {park.spacing_m:g} m apart on a flat seabed "
        f"{depth_m:.0f} m deep, and {shore_m / 1000:.1f} km from shore. Its dollars are taken at {costs.eur_per_usd:g} "
        "EUR. The lines that do not depend on the site are SAM's own, so they agree by construction.",
    ]
