"""The report's section on how sure the energy and its cost are, and whether the layout depends on that."""

import calendar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wecfarm.analysis.doubts import Answers
from wecfarm.analysis.lcoe_range import LcoeRange, Outcome
from wecfarm.analysis.years import LEAST_YEARS, Years
from wecfarm.problem.evaluation import Evaluation
from wecfarm.report.drawing import COLOURS, panels
from wecfarm.report.page import Block, Picture, Section, Table, number
from wecfarm.settings.doubts import NESTED_HEIGHT_RANGE, UNNESTED_HEIGHT_RANGE, Doubts

DOUBTS = {
    "wave_height": "the height of the waves",
    "years": "the luck of the years",
    "device_cost": "the cost of the devices",
    "mooring_cost": "the cost of the moorings",
    "cable_cost": "the cost of the cables",
    "other_cost": "the rest of the investment",
    "operation_cost": "the yearly costs",
    "discount_rate": "the discount rate",
}


def how_sure_section(best: Evaluation, answers: Answers, settings: Doubts) -> Section:
    blocks = _years(answers.years, settings.year_coverage)
    if answers.range is not None and answers.range.doubts:
        blocks += _range(answers.range, settings, nested=bool(best.park.site.outer))
    if best.interaction is not None and (answers.places or answers.range or answers.sizes or answers.constraints):
        blocks.append("The other places, ranges and sizes leave the devices' hydrodynamic interaction out.")
    return Section("How sure", blocks)


def at_most(percent: float) -> str:
    """Rounded up, and never zero: a short search does not resolve less."""
    return f"{max(np.ceil(10 * percent), 1) / 10:.1f}%"


def _years(years: Years | None, least_coverage: float) -> list[Block]:
    if years is None:
        return [
            "The site's sea states have no dates, so there is no energy by year or by month, and no P90. A site that "
            "`wecfarm site` builds from a dated record, with waves.catalogue=whole, has them."
        ]
    counted, whole = int(years.counted.sum()), len(years.years)
    text = f"Calendar years that were observed for at least {least_coverage:.0%} of the time"
    if (lacking := int((~years.counted & (years.coverage >= least_coverage)).sum())) > 0:
        text += f", less {lacking} that {'lacks' if lacking == 1 else 'lack'} a season"
    text += f": {counted} of {whole}. "
    if years.scatter is None:
        text += f"A P90 needs {LEAST_YEARS}, so none is given, and the mean itself may be that of unusual years."
    else:
        error = years.scatter / (2 * (counted - 1)) ** 0.5
        text += (
            f"Their energy has a standard deviation of {years.scatter:.1%}, give or take {100 * error:.1f} points. "
            f"One year's P90 is {years.p90['p90_year_mwh']:,.0f} MWh, "
            f"and that of the mean of {years.lifetime_years} years is {years.p90['p90_lifetime_mwh']:,.0f} MWh. Both "
            "take years as normal and independent, and the modelled waves as right."
        )
        if years.coverage[years.counted].min() < 0.9:
            text += " Gaps in a year add to the scatter."
    if not years.is_local:
        text += " With this energy model, years and months follow the offshore wave power."
    by_year = [
        (year, f"{coverage:.0%}", f"{mwh:,.0f}" if counts else "not counted")
        for year, coverage, counts, mwh in zip(years.years, years.coverage, years.counted, years.year_mwh)
    ]
    by_month = [
        (month, "no data" if np.isnan(mwh) else f"{mwh:,.0f}")
        for month, mwh in zip(calendar.month_name[1:], years.month_mwh)
    ]
    return [
        text,
        Picture(
            "years", _years_figure(years), "The recommended park's energy in each year of the record, and by month."
        ),
        Table("Energy by year", ("year", "observed", "MWh"), by_year, folded=True),
        Table("Energy by month", ("month", "MWh"), by_month, folded=True),
    ]


def _years_figure(years: Years) -> Figure:
    figure, ((by_year, by_month),) = panels(1, 2, width=5.6, height=3.2)
    counted = years.counted
    if counted.any():
        by_year.bar(years.years[counted], years.year_mwh[counted], color=COLOURS[5])
    if not counted.all():
        left_out = years.years[~counted]
        by_year.plot(left_out, 0 * left_out, "x", color="#555555", clip_on=False, label="too many gaps")
    by_year.axhline(years.aep_mwh, color="black", lw=1, label="mean")
    if years.scatter is not None:
        by_year.axhline(years.p90["p90_lifetime_mwh"], color=COLOURS[1], lw=1, label="P90, lifetime")
        by_year.axhline(years.p90["p90_year_mwh"], color=COLOURS[1], lw=1, ls="--", label="P90, one year")
    by_year.set(ylabel="energy (MWh a year)", xlim=(years.years[0] - 1.5, years.years[-1] + 1.5), ylim=(0, None))
    by_year.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    by_year.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=4)
    by_month.bar(calendar.month_abbr[1:], np.nan_to_num(years.month_mwh), color=COLOURS[0])
    by_month.set_ylabel("energy (MWh a month)")
    return figure


def _range(doubts: LcoeRange, settings: Doubts, nested: bool) -> list[Block]:
    low, high = doubts.ends
    text = (
        "Each doubt is moved either way by as much as it would be off one time in ten. Taken together as independent, "
        f"they put the LCOE between {low:,.0f} and {high:,.0f} EUR/MWh eight times in ten. The ranges on the costs and "
        "the rate are assumptions: set your own with the doubts keys."
    )
    height_range = settings.height_range(nested)
    if nested and height_range == NESTED_HEIGHT_RANGE:
        text += (
            f" The {height_range:.0%} on the waves comes from the model's bias at three nearshore buoys. It leaves out "
            "any error of the wave record itself, such as a hindcast's bias."
        )
    elif not nested and height_range == UNNESTED_HEIGHT_RANGE:
        text += (
            f" The {height_range:.0%} on the waves was measured at one nearshore buoy. This site has no outer domain, "
            "and such sites have been up to 28% too high behind a headland."
        )
    if "years" not in doubts.doubts:
        text += " The record does not tell how years differ, so that doubt is missing and the range is too narrow."
    rows = [
        [f"{DOUBTS[name].capitalize()}, {_change(name, outcome)}", number(outcome.held_lcoe, ",.1f")]
        + [number(outcome.best_lcoe, ",.1f"), f"{outcome.loss_percent:.2f}%", f"{outcome.moved_m:,.0f}"]
        for name, both in doubts.doubts.items()
        for outcome in both
    ]
    header = "case", "this layout (EUR/MWh)", "optimised for it (EUR/MWh)", "this layout loses", "park moves (m)"
    return [
        text,
        Picture("tornado", _tornado(doubts), "The LCOE of the recommended layout, with one doubt moved at a time."),
        "For the decision, what matters is whether another layout would have been better. Each case was optimised "
        f"again by a short search. Against the best layouts that those found, the recommended one loses at most "
        f"{at_most(doubts.largest_loss_percent)}.",
        Table("What the recommended layout loses in each case", header, rows),
    ]


def _change(name: str, outcome: Outcome) -> str:
    return f"{round(outcome.change_percent, 1):+g}{' points' if name == 'discount_rate' else '%'}"


def _tornado(doubts: LcoeRange) -> Figure:
    figure, ((axes,),) = panels(1, 1, width=9.5, height=1.2 + 0.36 * len(doubts.doubts))
    low, high = doubts.ends
    _bar(axes, 0, low, doubts.lcoe, f"{low:,.0f}", "#777777")
    _bar(axes, 0, high, doubts.lcoe, f"{high:,.0f}", "#333333")
    for row, (name, both) in enumerate(doubts.doubts.items(), start=1):
        for outcome, colour in zip(both, COLOURS):
            _bar(axes, row, outcome.held_lcoe, doubts.lcoe, _change(name, outcome), colour)
    axes.axvline(doubts.lcoe, color="black", lw=1)
    axes.set_yticks(range(len(doubts.doubts) + 1), ["all together", *(DOUBTS[name] for name in doubts.doubts)])
    margin = 0.14 * (high - low) + 1e-3 * doubts.lcoe
    axes.set(xlabel="LCOE (EUR/MWh)", xlim=(low - margin, high + margin), ylim=(len(doubts.doubts) + 0.6, -0.6))
    return figure


def _bar(axes: Axes, row: int, lcoe: float, middle: float, label: str, colour: str) -> None:
    axes.bar_label(axes.barh(row, lcoe - middle, 0.65, middle, color=colour), [label], padding=4)
