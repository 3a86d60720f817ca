"""The table of studies. A study's modules are imported only when it is chosen."""

from pkgutil import resolve_name
from typing import Any

from wecfarm.settings.running import RunConfig

# The class of each one's settings, and the class that runs it.
STUDIES = {
    "cable_and_mooring": ("settings.on_site:SweepConfig", "papers.todos_santos.study:CableAndMooring"),
    "project": ("settings.on_site:SweepConfig", "studies.layout_study:LayoutStudy"),
    "electrical_clusters": ("papers.giassi.settings:ClustersConfig", "papers.giassi.study:ElectricalClusters"),
    "continuous_spacing": ("papers.sharp.settings:SpacingConfig", "papers.sharp.study:ContinuousSpacing"),
    "tethered_front": ("papers.david.settings:TetheredConfig", "papers.david.study:TetheredFront"),
    "site_front": ("settings.on_site:SiteFrontConfig", "studies.site_front:SiteFront"),
    "control_codesign": ("papers.pena_sanchez.settings:CodesignConfig", "papers.pena_sanchez.study:ControlCodesign"),
}


def settings_class(kind: str) -> type[RunConfig]:
    return resolve_name(f"wecfarm.{STUDIES[kind][0]}")


def study_class(kind: str) -> Any:
    return resolve_name(f"wecfarm.{STUDIES[kind][1]}")
