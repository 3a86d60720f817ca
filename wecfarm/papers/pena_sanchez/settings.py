"""The settings of `study=control_codesign`. The defaults are the paper's, or marked as stand-ins."""

from typing import Annotated, Literal

from wecfarm.papers.flat.settings import ArrayConfig, UpTo100
from wecfarm.settings.base import (
    Amount,
    Many,
    Positive,
    Settings,
    Years,
    key,
    within,
)
from wecfarm.settings.running import StudyKind

Diameters = Annotated[float, within(2, 200)]


class Codesign(StudyKind):
    spacings_diameters: Many[Diameters] = key(tuple(range(2, 21)), "the gaps to try", "diameters")
    headings_deg: Many[Annotated[int, within(0, 359)]] = key((0, 45, 90), "at 0 the line faces the waves", "degrees")
    sea_states: UpTo100 = key(4, "the climate is merged into this many; the paper has 16")
    realisations: UpTo100 = key(2, "of each sea state; the paper has 10")
    duration_s: Annotated[float, within(30, 400)] = key(80, "the length of a realisation", "s")
    shortest_period_s: Annotated[float, within(2, 10)] = key(4, "the shortest harmonic", "s")
    position_limit_m: Positive | None = key(5, "the limit of the heave", "m")
    force_limit_n: Positive | None = key(None, "the limit of the PTO's force", "N")
    mooring_n_per_m: Amount = key(5000, "the mooring's stiffness; a stand-in", "N/m")
    mooring_n_s_per_m: Amount = key(2000, "its damping; a stand-in", "N s/m")
    lifetime_years: Years = key(20, "the park's life", "years")


class KarratuCosts(Settings):
    """Peña-Sanchez et al. (2024)."""

    model: Literal["karratu"] = key("karratu", "the cost model")
    anchor_eur: Amount = key(100_000, "an anchor; a stand-in", "EUR")
    installation_eur: Amount = key(44_000, "installing one", "EUR")
    chain_eur_per_m: Amount = key(500, "chain; a stand-in", "EUR/m")
    chain_m: Amount = key(150, "the length of a chain; a stand-in", "m")
    side_eur_per_m: Amount = key(200, "the fibre sides of a cell; a stand-in", "EUR/m")
    anchor_distance_diameters: Diameters = key(8, "neighbours this close share anchors", "diameters")


class CodesignConfig(ArrayConfig):
    study: Codesign
    cost: KarratuCosts
