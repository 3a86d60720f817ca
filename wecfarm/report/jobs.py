"""The table and the figure that compare the jobs of a multirun."""

from pathlib import Path
from typing import Any

import pandas as pd

from wecfarm.files import write_file
from wecfarm.plotting.colours import COLOURS, MARKERS
from wecfarm.report.devices import cost_lines, device_sections
from wecfarm.report.drawing import house_style, panels, png
from wecfarm.report.page import write_page

# The layout that each kind of study recommends, and what is compared of it. The figure shows the first two.
PICKS = ("optimum", "lowest_lcoe", "balanced", "winner")
QUANTITIES = {
    "lcoe": "LCOE (EUR/MWh)",
    "aep_mwh": "Energy (MWh a year)",
    "cost": "Cost over that of devices alone",
    "q": "Interaction factor q",
    "lower_bound": "Lower bound (EUR/MWh)",
}
Job = tuple[dict[str, str], dict[str, Any]]  # its swept values and its summary


def jobs_table(jobs: dict[int, Job]) -> pd.DataFrame:
    """A row for each scenario of each job. The swept keys stand between `job` and `scenario`.

    Jobs with several devices also get their capacity factor, cost lines and warnings.
    """
    keys = list(dict.fromkeys(key for values, _ in jobs.values() for key in values if key != "scenario"))
    rows = []
    for number, (values, summary) in jobs.items():
        for name, scenario in summary["scenarios"].items():
            pick: dict[str, Any] = next((scenario[kind] for kind in PICKS if kind in scenario), {})
            if "inverse_q" in pick:
                pick = pick | {"q": 1 / pick["inverse_q"]}
            row = {"job": number} | {key: values.get(key, "") for key in keys} | {"scenario": name}
            row |= {quantity: pick.get(quantity) for quantity in QUANTITIES}
            row |= {"site_title": summary["site"]["title"], "synthetic": summary["site"]["synthetic"]}
            if "device" in keys and "capacity_factor" in pick:
                totals = {
                    key: pick[key] for key in ("capacity_factor", "capex_eur", "opex_eur_per_year", "present_cost_eur")
                }
                row |= totals | cost_lines(pick) | {"warnings": " ".join(scenario.get("cautions", ()))}
            rows.append(row)
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def table_as_text(table: pd.DataFrame) -> str:
    last = "capacity_factor" if "capacity_factor" in table else "synthetic"
    shown = (
        table.loc[:, :last]
        .drop(columns=["site_title", "synthetic"])
        .to_string(index=False, float_format="{:,.2f}".format, na_rep="-")
    )
    units = "LCOE in EUR/MWh, and energy in MWh a year" if "lcoe" in table else "cost is relative to devices alone"
    return f"{_sites(table)}\nThe recommended layout of each job: {units}\n{shown}"


def write_device_report(folder: Path, table: pd.DataFrame, jobs: dict[int, Job]) -> None:
    """report.html, whose figure is also jobs.png."""
    keys = [key for key in table.columns[1 : list(table.columns).index("scenario") + 1] if table[key].nunique() > 1]
    labels = [
        ", ".join(_short(row[key]) if key == "device" else f"{key}={_short(row[key])}" for key in keys or ["device"])
        for row in table.to_dict("records")
    ]
    warnings = [
        jobs[job][1]["scenarios"][name].get("cautions", []) for job, name in zip(table["job"], table["scenario"])
    ]
    with house_style():
        write_page(folder, _sites(table), bool(table["synthetic"].any()), device_sections(table, labels, warnings))
    write_file(folder / "jobs.png", (folder / "figures" / "devices.png").read_bytes())


def jobs_picture(table: pd.DataFrame) -> bytes:
    """Against the swept key that has the most values, with a series for each scenario and value of the others."""
    keys = list(table.columns[1 : list(table.columns).index("scenario")])
    across = max(keys, key=lambda key: table[key].nunique(), default="scenario")
    others = [key for key in (*keys, "scenario") if key != across and table[key].nunique() > 1]
    numbers = pd.to_numeric(table[across], errors="coerce")
    is_numeric = bool(numbers.notna().all())
    codes, names = pd.factorize(table[across])
    table = table.assign(x=numbers if is_numeric else codes)
    series = list(table.groupby(others, sort=False)) if others else [((), table)]
    quantities = [quantity for quantity in QUANTITIES if quantity in table][:2]
    with house_style():
        figure, axes = panels(1, max(len(quantities), 1), width=4.6)
        for axis, quantity in zip(axes[0], quantities):
            for index, (values, rows) in enumerate(series):
                rows = rows.sort_values("x")
                axis.plot(
                    rows["x"],
                    rows[quantity].astype(float),
                    color=COLOURS[index % len(COLOURS)],
                    marker=MARKERS[(index + index // len(COLOURS)) % len(MARKERS)],
                    linestyle="-" if is_numeric and across != "seed" else "",
                    label=", ".join(f"{key}={_short(value)}" for key, value in zip(others, values)),
                )
            axis.set(xlabel=across, ylabel=QUANTITIES[quantity])
            axis.grid(alpha=0.3)
            if not is_numeric:
                axis.set_xticks(range(len(names)), map(_short, names), rotation=20, ha="right")
                axis.set_xlim(-0.5, len(names) - 0.5)
            elif len(names) <= 10:
                axis.set_xticks(numbers.unique())
        if others and len(series) <= 30:
            figure.set_figheight(figure.get_figheight() + 0.1 * len(series))
            figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
        return png(figure, _sites(table))


def _sites(table: pd.DataFrame) -> str:
    titles = table["site_title"].unique()
    if len(titles) == 1:
        return str(titles[0])
    return f"{len(titles)} sites" + (", with synthetic data" if table["synthetic"].any() else "")


def _short(value: object) -> str:
    """The end of a long path says the most."""
    text = str(value)
    return text if len(text) <= 28 else f"…{text[-27:]}"
