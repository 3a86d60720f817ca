"""A park that can be built: the default study's pipeline, with a real device, shadows, routed cables and moorings."""

from wecfarm.studies.cable_and_mooring import CableAndMooring


class Project(CableAndMooring):
    """Its report leaves out the Todos Santos paper's cost steps and appendices."""

    reports_sensitivity = False


STUDY = Project
