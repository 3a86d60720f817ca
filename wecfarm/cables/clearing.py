"""From a tree of cables to one that can be laid: moorings are turned, and cables that still clash are bent."""

from dataclasses import dataclass

import numpy as np
import shapely

from wecfarm.cables.bending import bent, cable_shapes, device_shapes, mooring_shapes
from wecfarm.cables.clearance import Footprints, best_turns, clashes, surround
from wecfarm.cables.waters import Waters
from wecfarm.geo.legs import crossing_legs

_ROUNDS = 5
# A turn that moves the anchors by less than this is hardly another.
_SAME_TURN_M = 75.0


@dataclass(frozen=True, eq=False)
class Cleared:
    """`paths` lead to each device, and then to shore. `faults` counts what is still wrong."""

    paths: list[np.ndarray]
    anchors: np.ndarray | None
    faults: int


@dataclass(frozen=True, eq=False)
class Clearing:
    """The first `built` devices stay as they are, with their cables and the export cable.

    Without `footprints`, cables give way to `wrecks` alone. A bent one keeps `berth_m` from other devices.
    """

    devices: np.ndarray
    built: int
    footprints: Footprints | None
    clearance_m: float
    berth_m: float
    wrecks: shapely.STRtree

    def cleared(self, paths: list[np.ndarray], array_waters: Waters, export_waters: Waters) -> Cleared:
        paths, everyone, results = list(paths), np.arange(len(self.devices)), []
        shunned = np.zeros(0 if self.footprints is None else self.footprints.extra.shape)
        for _ in range(_ROUNDS):
            anchors = None
            if self.footprints is not None:
                turns = best_turns(self.devices, self.footprints, paths, self.clearance_m, shunned)
                anchors = self.footprints.anchors[everyone, turns]
            faulty = self._faulty_cables(paths, anchors)
            for cable in filter(self._may_bend, faulty.tolist()):
                waters = export_waters if cable == len(self.devices) else array_waters
                path = bent(paths[cable], waters, self._obstacles(cable, paths, anchors), self.wrecks)
                paths[cable] = paths[cable] if path is None else path
            left = self._faulty_cables(paths, anchors) if len(faulty) else faulty
            results.append(Cleared(list(paths), anchors, len(left) + self._mooring_faults(paths, anchors)))
            if not len(left):
                break
            if self.footprints is not None and anchors is not None:  # These turns shut a cable in, so others are tried.
                stuck = np.unique(clashes(self.devices, anchors, paths, self.clearance_m).mooring)
                moved_m = np.abs(self.footprints.anchors[stuck, :, 0] - anchors[stuck, :1]).max(axis=-1)
                shunned[stuck] += moved_m < _SAME_TURN_M
        return min(results, key=lambda result: result.faults)

    def _may_bend(self, cable: int) -> bool:
        return not self.built or self.built <= cable < len(self.devices)

    def _faulty_cables(self, paths: list[np.ndarray], anchors: np.ndarray | None) -> np.ndarray:
        """What is built may clash with itself: nothing can be done about that."""
        movable = np.array([self._may_bend(cable) for cable in range(len(paths))])
        faulty = self.wrecks.query([shapely.LineString(path) for path in paths], "crosses")[0]
        faulty = faulty[movable[faulty]]
        if anchors is not None:
            found = clashes(self.devices, anchors, paths, self.clearance_m)
            faulty = np.r_[faulty, found.cable[movable[found.cable] | (found.mooring >= self.built)]]
        return np.unique(faulty)

    def _mooring_faults(self, paths: list[np.ndarray], anchors: np.ndarray | None) -> int:
        if anchors is None:
            return 0
        crossings = crossing_legs(self.devices, anchors)[:, 1] >= self.built
        return int(crossings.sum() + surround(anchors[self.built :], paths[-1][0]).sum())

    def _obstacles(self, cable: int, paths: list[np.ndarray], anchors: np.ndarray | None) -> np.ndarray:
        ends = paths[cable][[0, -1]]
        shapes = [cable_shapes(paths[:cable] + paths[cable + 1 :]), device_shapes(self.devices, self.berth_m, ends)]
        if anchors is not None:
            shapes.append(mooring_shapes(self.devices, anchors, self.clearance_m, ends))
        return np.concatenate(shapes)
