"""Spectral optimal control of a whole array in one periodic sea, as a quadratic program.

The unknowns are the Fourier amplitudes V of the velocities. The mean power Re(F* V) / 2 - V* B V / 2 is
greatest subject to limits on position and on the force F - Z V, at collocation points in time.
"""

from dataclasses import dataclass

import daqp
import numpy as np

from wecfarm.errors import RunError

POINTS_PER_PERIOD = 32
# By Bernstein's inequality, a limit that holds at these points is passed by at most this share between them.
OVERSHOOT = 1 / np.cos(np.pi / POINTS_PER_PERIOD) - 1
_SLACK = 1e-5


@dataclass(frozen=True, eq=False)
class Motion:
    """Amplitudes (harmonics, dofs) and the mean absorbed power."""

    velocity: np.ndarray
    force: np.ndarray
    power_w: float


class Controller:
    """For an array of `impedance` (harmonics, dofs, dofs) at the `harmonics` of a window of `duration_s`."""

    def __init__(
        self,
        impedance: np.ndarray,
        harmonics: np.ndarray,
        duration_s: float,
        position_limit_m: float | None,
        force_limit_n: float | None,
    ) -> None:
        self.impedance, self.omega = impedance, 2 * np.pi * harmonics / duration_s
        self.time_s = np.linspace(0, duration_s, POINTS_PER_PERIOD * harmonics.max(), endpoint=False)
        self.phasors = np.exp(-1j * self.omega * self.time_s[:, None])
        # In the unknowns u of V = whiten @ u, the program is a least-distance problem.
        values, vectors = np.linalg.eigh((impedance.real + impedance.real.mT) / 2)
        self.whiten = vectors / np.sqrt(np.maximum(values, 1e-12 * values.max()))[:, None]
        # Each limited signal over its limit is gain @ u + feed @ F, harmonic by harmonic.
        gains = [self.whiten[:, :0]]
        identity = np.eye(impedance.shape[1])
        feeds = [identity[:0]]
        if position_limit_m is not None:
            gains = [*gains, 1j * self.whiten / self.omega[:, None, None] / position_limit_m]
            feeds = [*feeds, 0 * identity]
        if force_limit_n is not None:
            gains = [*gains, -impedance @ self.whiten / force_limit_n]
            feeds = [*feeds, identity / force_limit_n]
        self.gain, self.feed = np.concatenate(gains, axis=1).astype(complex), np.vstack(feeds)

    def trace(self, amplitudes: np.ndarray) -> np.ndarray:
        """Amplitudes (harmonics, signals) as values at `time_s`."""
        return (self.phasors @ amplitudes).real

    def solve(self, excitation: np.ndarray) -> Motion:
        """`excitation` is (harmonics, dofs). Only the peaks that pass a limit enter the program, round by round."""
        free = (self.whiten.mT @ excitation[..., None])[..., 0] / 2
        scale, fed = max(np.linalg.norm(free), 1e-30), excitation @ self.feed.T
        unknowns, offsets = free, self.trace(fed)
        time, signal, senses = np.zeros((3, 0), np.intc)
        for _ in range(200):
            levels = np.abs(self.trace((self.gain @ unknowns[..., None])[..., 0] + fed))
            peaks = np.nonzero(
                (levels > 1 + _SLACK) & (levels >= np.roll(levels, 1, 0)) & (levels >= np.roll(levels, -1, 0))
            )
            if not len(peaks[0]):
                velocity = (self.whiten @ unknowns[..., None])[..., 0]
                force = excitation - (self.impedance @ velocity[..., None])[..., 0]
                return Motion(velocity, force, float((force * velocity.conj()).real.sum() / 2))
            time, signal = np.concatenate([time, peaks[0]]), np.concatenate([signal, peaks[1]])
            rows = scale * self.phasors[time, :, None] * self.gain[:, signal].transpose(1, 0, 2)
            matrix = np.ascontiguousarray(rows.conj().reshape(len(time), -1)).view(float)
            # The correction to the free optimum is the unknown; last round's active limits start this one.
            margin = offsets[time, signal] + matrix @ np.ascontiguousarray(free / scale).ravel().view(float)
            senses = np.concatenate([senses, np.zeros(len(peaks[0]), np.intc)])
            size = matrix.shape[1]
            step, _, flag, info = daqp.solve(
                np.eye(size), np.zeros(size), matrix, 1 - margin, -1 - margin, senses, iter_limit=20_000
            )
            if flag < 1:
                break
            unknowns = free + scale * np.array(step).view(complex).reshape(free.shape)
            senses = np.select([info["lam"] > 0, info["lam"] < 0], [1, 3], 0).astype(np.intc)
        raise RunError(
            "No motion keeps both study.position_limit_m and study.force_limit_n in these waves. Raise one of them."
        )
