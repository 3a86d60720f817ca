"""The waves of each sea state on every node of a site."""

from collections.abc import Iterator

import numpy as np

from wecfarm.errors import InputError
from wecfarm.site.model import Site
from wecfarm.waves.progress import with_progress
from wecfarm.waves.solved import solved_states
from wecfarm.waves.threads import in_order


def state_fields(site: Site) -> Iterator[tuple[slice, np.ndarray, np.ndarray, np.ndarray]]:
    """For one block of nodes after another: Hs in metres, Te in seconds and the heading, each (states, nodes).

    They are the site's own if another model made it, and are otherwise the built-in solver's, with the site's physics.
    The heading is where the waves go, in radians anticlockwise from +x.
    """
    if site.climate is None or (site.physics is None and site.state_hs_m is None):
        raise InputError(
            "energy: this model needs each sea state's waves, and the site holds only their mean power. "
            "Set waves.path, "
            "or build the site with `wecfarm site`; from SWAN, with HSIGN and TMM10 among its output."
        )
    if site.state_hs_m is not None and site.state_te_s is not None:
        offshore = np.radians(270 - site.climate.direction_deg)[:, None, None]
        heading = np.broadcast_to(offshore, site.state_hs_m.shape) if site.state_heading is None else site.state_heading
        hs_m, te_s, heading = (field.reshape(len(field), -1) for field in (site.state_hs_m, site.state_te_s, heading))
        yield slice(None), hs_m, te_s, heading
    elif site.physics is not None:
        solved = solved_states(site.nest, site.climate, site.physics)
        blocks = solved.blocks()
        fields = in_order(lambda nodes: (nodes, *solved.seas(nodes)), blocks)
        yield from with_progress(fields, len(blocks), "Applying the sea states to each node")
