"""Three taut tethers, 120 degrees apart, from the underside of a submerged body to the seabed."""

from dataclasses import dataclass

import numpy as np

from wecfarm.energy.hydro.hull import MOTIONS, Hull
from wecfarm.errors import InputError
from wecfarm.waves.spectrum import DENSITY, GRAVITY


@dataclass(frozen=True, eq=False)
class Tethers:
    """Anchors lie `anchor_radius_m` from a device's axis. `angle` is from the vertical, in radians."""

    anchor_radius_m: float
    attachment: np.ndarray  # of the tether that points along +x, from the centre of rotation
    angle: float
    length_m: float
    pretension_n: float
    motions: list[int]

    def bearings(self, orientation: np.ndarray) -> np.ndarray:
        return orientation[..., None] + 2 * np.pi / 3 * np.arange(3)

    def anchors(self, positions: np.ndarray, orientation: np.ndarray) -> np.ndarray:
        """Shape (devices * 3, 2). `orientation` is the bearing of each device's first tether."""
        bearings = self.bearings(orientation)
        return (
            positions[:, None] + self.anchor_radius_m * np.stack([np.cos(bearings), np.sin(bearings)], axis=-1)
        ).reshape(-1, 2)

    def _geometry(self, bearings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each tether's arm from the centre of rotation, and its unit vector from the anchor upwards."""
        outward = np.stack([np.cos(bearings), np.sin(bearings), 0 * bearings], axis=-1)
        up = np.array([0, 0, 1])
        return self.attachment[0] * outward + self.attachment[2] * up, np.cos(self.angle) * up - np.sin(
            self.angle
        ) * outward

    def stretch(self, orientation: np.ndarray) -> np.ndarray:
        """Each tether's lengthening for each motion of its device, shape (devices, motions, 3)."""
        arm, along = self._geometry(self.bearings(orientation))
        return np.concatenate([along, np.cross(arm, along)], axis=-1)[..., self.motions].mT

    def geometric_stiffness(self) -> np.ndarray:
        """What the pretension adds as the tethers turn: the second derivative of their lengths.

        Any orientation gives the same.
        """
        total = np.zeros((6, 6))
        for arm, along in zip(*self._geometry(self.bearings(np.zeros(())))):
            moves = np.hstack([np.eye(3), np.cross(np.eye(3), arm).T])
            total += moves.T @ (np.eye(3) - np.outer(along, along)) @ moves / self.length_m
            total[3:, 3:] += (np.outer(along, arm) + np.outer(arm, along)) / 2 - along @ arm * np.eye(3)
        return self.pretension_n * total[np.ix_(self.motions, self.motions)]


def build_tethers(
    hull: Hull, mass_share: float, depth_m: float, angle_deg: float, sharing_distance_m: float
) -> Tethers:
    """The attachment points are placed so that three devices `sharing_distance_m` apart meet at one anchor."""
    angle = np.radians(angle_deg)
    drop_m = depth_m + hull.bottom_z_m
    anchor_radius_m = sharing_distance_m / np.sqrt(3)
    radius_m = anchor_radius_m - drop_m * np.tan(angle)
    if not 0 <= radius_m <= hull.radius_m:
        low, high = np.sqrt(3) * (drop_m * np.tan(angle) + np.array([0, hull.radius_m]))
        raise InputError(
            f"study.sharing_distance_m={sharing_distance_m:g} does not fit this device, depth and tether angle. "
            f"Give {np.ceil(low):.0f} to {np.floor(high):.0f}."
        )
    net_buoyancy_n = (1 - mass_share) * DENSITY * GRAVITY * hull.volume_m3
    if net_buoyancy_n <= 0 or hull.top_z_m >= 0 or "Heave" not in hull.motions:
        raise InputError(
            "device: a tethered one is submerged (top_z_m below 0), buoyant (mass_share below 1) and free in Heave."
        )
    attachment = np.array([radius_m, 0, hull.bottom_z_m - hull.centre_z_m])
    motions = [MOTIONS.index(motion) for motion in hull.motions]
    return Tethers(
        anchor_radius_m, attachment, angle, drop_m / np.cos(angle), net_buoyancy_n / (3 * np.cos(angle)), motions
    )
