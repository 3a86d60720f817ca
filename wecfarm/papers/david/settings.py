"""The settings of `study=tethered_front`. The defaults are the paper's."""

from typing import Annotated, Literal

from wecfarm.papers.flat.settings import ArrayConfig
from wecfarm.settings.base import (
    Amount,
    Many,
    Pair,
    Positive,
    Settings,
    Share,
    Years,
    key,
    within,
)
from wecfarm.settings.running import StudyKind
from wecfarm.settings.searches import Evolution, Executions


class Tethered(StudyKind):
    devices: Annotated[int, within(2, 40)] = key(5, "how many devices the park has")
    models: Many[Literal["linear", "random", "grid"]] = key(("linear", "random", "grid"), "the kinds of array")
    sharing_distance_m: Positive = key(97, "devices this far apart can share an anchor", "m")
    tether_angle_deg: Annotated[float, within(5, 85)] = key(60, "the tethers' angle from the vertical", "degrees")
    stiffness_n_per_m: Pair[Positive] = key((5e5, 1e7), "the range of a PTO's spring", "N/m")
    damping_n_s_per_m: Pair[Positive] = key((1e6, 1e7), "the range of its damper", "N s/m")
    heave_limit_m: Positive | None = key(3, "the limit of the heave, as in their Eq. 14", "m")
    random_ptos: Annotated[int, within(0, 100)] = key(9, "random settings that each layout is also tried with")
    load_cap: Share | None = key(None, "the share of a lone device's wave load at which a device stops")
    return_years: Years = key(20, "the return period of the anchor load", "years")


class AnchorCosts(Settings):
    """David et al. (2022), Eq. 25, in US dollars. A cost that is given in euros replaces theirs."""

    model: Literal["anchors"] = key("anchors", "the cost model")
    eur_per_usd: Positive = key(1, "the exchange rate of the paper's dollars", "EUR/USD")
    anchor_eur: Amount | None = key(None, "an anchor; by default 290,000 USD", "EUR")
    anchor_eur_per_mn: Amount | None = key(None, "an anchor, by its load; by default 56,500 USD", "EUR/MN")
    cable_eur_per_m: Amount | None = key(None, "the cable between devices; by default 400 USD", "EUR/m")
    park_eur: Positive | None = key(None, "the export cable; by default 1500 m at 3000 USD", "EUR")

    def __post_init__(self) -> None:
        super().__post_init__()
        dollars = {"anchor_eur": 2.9e5, "anchor_eur_per_mn": 5.65e4, "cable_eur_per_m": 400, "park_eur": 4.5e6}
        for name, usd in dollars.items():
            if getattr(self, name) is None:
                object.__setattr__(self, name, usd * self.eur_per_usd)


class TetheredConfig(ArrayConfig):
    study: Tethered
    cost: AnchorCosts
    ga: Evolution
    executions: Executions = key(1, "for each kind of array")
