"""The linear, random and grid arrays of David et al. (their section 2.3), at a sharing distance of `unit`.

`layout` gives positions (devices, 2) and the bearing of each device's first tether. Two devices `unit` apart
share an anchor if their tethers point alike, at 30 degrees to the line between them.
"""

from dataclasses import dataclass

import numpy as np

SIX = np.exp(1j * np.pi * (np.arange(6) / 3 + 1 / 6))  # from a device to those that can share its anchors
# The paper's lengths, for its sharing distance of 97 m.
WIDEST, NARROWEST_ROWS, STEP, SNAP, NEAR = (metres / 97 for metres in (300, 50, 250, 3, 102))


def _turn(rng: np.random.Generator) -> float:
    return rng.uniform(0, 2 * np.pi)


def _points(places: np.ndarray) -> np.ndarray:
    return np.column_stack([places.real, places.imag])


@dataclass(frozen=True)
class LinearModel:
    """Staggered rows. The genome is spacing and row spacing (in units), orientation, and the number of rows."""

    devices: int
    unit: float

    def layout(self, genome: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        spacing, row_spacing, angle, rows = genome
        row, place = np.divmod(np.arange(self.devices), -(-self.devices // int(rows)))
        places = self.unit * np.exp(1j * angle) * (row * row_spacing + 1j * spacing * (place + row % 2 / 2))
        return _points(places), np.full(self.devices, angle)

    def repaired(self, genome: np.ndarray) -> np.ndarray:
        """Within Eqs. 1 and 2; anchors that nearly meet are made to."""
        spacing, row_spacing = np.clip(genome[:2], (1, NARROWEST_ROWS), WIDEST)
        spacing = 1.0 if spacing < 1 + SNAP else spacing
        closest = np.sqrt(max(1 - spacing**2 / 4, 0))
        return np.array(
            [
                spacing,
                closest if NARROWEST_ROWS <= closest > row_spacing - SNAP else max(row_spacing, closest),
                genome[2] % (2 * np.pi),
                np.clip(round(genome[3]), 1, 3),
            ]
        )

    def random(self, rng: np.random.Generator) -> np.ndarray:
        return self.repaired(
            np.array([rng.uniform(1, WIDEST), rng.uniform(NARROWEST_ROWS, WIDEST), _turn(rng), rng.integers(1, 4)])
        )

    def global_mutation(self, genome: np.ndarray, iteration: int, rng: np.random.Generator) -> np.ndarray:
        return self.repaired(np.array([*rng.normal(genome[:2], STEP / iteration**0.2), _turn(rng), rng.integers(1, 4)]))

    def local_mutation(self, genome: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        change = rng.normal(0, (0.2, 0.2, 0.3, 0.8)) * (np.arange(4) == rng.integers(4 if genome[3] > 1 else 3))
        return self.repaired(genome + change + (0, 0, rng.normal(0, 0.03), 0))


@dataclass(frozen=True)
class RandomModel:
    """Devices anywhere in a square. The genome is their places (in units, as complex numbers) and orientations."""

    devices: int
    unit: float

    @property
    def side(self) -> float:
        """Room for one row at the sharing distance, and a little more."""
        return max(self.devices + 1.0, 2 * WIDEST)

    def layout(self, genome: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        return _points(self.unit * genome[0]), np.nan_to_num(genome[1])

    def repaired(self, places: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Device by device: one that comes near an earlier one moves to where they share an anchor.

        A device that shares none has no orientation yet (NaN), and ends up pointing along x.
        """
        places = np.clip(places.real, 0, self.side) + 1j * np.clip(places.imag, 0, self.side)
        orientation, device = np.full(self.devices, np.nan), 1
        while device < self.devices:
            gaps = places[device] - places[:device]
            near = int(np.abs(gaps).argmin())
            if abs(gaps[near]) > NEAR:
                device += 1
                continue
            angle = np.angle(gaps[near] / SIX[0]) if np.isnan(orientation[near]) else orientation[near]
            slots = places[near] + np.exp(1j * angle) * SIX
            inside = (_points(slots).min(axis=1) > -1e-9) & (_points(slots).max(axis=1) < self.side + 1e-9)
            slots = slots[inside & (np.abs(slots[:, None] - places[:device]).min(axis=1) > 1 - 1e-9)]
            if len(slots):
                places[device], orientation[[near, device]] = (slots[np.abs(slots - places[device]).argmin()], angle)
                device += 1
            else:
                places[device] = complex(*rng.uniform(0, self.side, 2))
        return places, orientation

    def random(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        return self.repaired(rng.uniform(0, self.side, (self.devices, 2)) @ [1, 1j], rng)

    def global_mutation(
        self, genome: tuple[np.ndarray, np.ndarray], iteration: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        steps = rng.normal(0, STEP / iteration**0.7, self.devices) * np.exp(2j * np.pi * rng.random(self.devices))
        return self.repaired(genome[0] + steps, rng)

    def local_mutation(
        self, genome: tuple[np.ndarray, np.ndarray], rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        places, kind = rng.permutation(genome[0]), rng.random()
        if kind < 0.25:
            places = (places - places.mean()) * np.exp(1j * rng.normal(0, 0.3))
        elif kind < 0.7:
            places[-1] = places[0] + rng.uniform(0.7, 1.3) * np.exp(1j * _turn(rng))
        else:
            places[-1] += complex(*rng.normal(0, 0.3, 2))
        return self.repaired(
            places
            + self.side * (0.5 + 0.5j)
            - _points(places).min(axis=0) @ [0.5, 0.5j]
            - _points(places).max(axis=0) @ [0.5, 0.5j],
            rng,
        )


@dataclass(frozen=True)
class GridModel:
    """Devices on a triangular lattice. The genome is their cells (devices, 2) and the lattice's orientation."""

    devices: int
    unit: float

    @property
    def reach(self) -> int:
        """The paper's r_max is 4, 5 and 6 cells for 5, 10 and 20 devices."""
        return max(3, round(4 + np.log2(self.devices / 5)))

    def layout(self, genome: tuple[np.ndarray, float]) -> tuple[np.ndarray, np.ndarray]:
        cells, angle = genome
        return _points(self.unit * np.exp(1j * angle) * (cells @ SIX[:2])), np.full(self.devices, angle)

    def repaired(self, cells: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Within the lattice, and each device on a cell of its own."""
        cells = np.clip(np.rint(cells), -self.reach, self.reach)
        for device in range(1, self.devices):
            while (cells[:device] == cells[device]).all(axis=1).any():
                cells[device] = np.clip(cells[device] + rng.integers(-1, 2, 2), -self.reach, self.reach)
        return cells

    def random(self, rng: np.random.Generator) -> tuple[np.ndarray, float]:
        return self.repaired(rng.integers(-self.reach, self.reach + 1, (self.devices, 2)), rng), _turn(rng)

    def global_mutation(
        self, genome: tuple[np.ndarray, float], iteration: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, float]:
        return self.repaired(rng.normal(genome[0], self.reach / iteration**0.4), rng), _turn(rng)

    def local_mutation(self, genome: tuple[np.ndarray, float], rng: np.random.Generator) -> tuple[np.ndarray, float]:
        cells = rng.permutation(genome[0])
        if rng.random() < 0.3:
            return cells, rng.normal(genome[1], 0.3)
        cells[-1] = cells[0] + rng.integers(-1, 2, 2)
        return self.repaired(cells - np.rint(cells.mean(axis=0)), rng), rng.normal(genome[1], 0.03)


MODELS = {"linear": LinearModel, "random": RandomModel, "grid": GridModel}
