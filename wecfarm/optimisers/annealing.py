"""Simulated annealing on a problem's compiled objective."""

from dataclasses import dataclass

import numpy as np

from wecfarm.errors import InputError
from wecfarm.optimisers._kernels import moves
from wecfarm.optimisers._kernels.annealing import MILDEST, Stage, anneal
from wecfarm.optimisers._kernels.cells import empty_cells
from wecfarm.optimisers._kernels.progress import Progress, new_progress
from wecfarm.optimisers._kernels.random_numbers import below, new_stream
from wecfarm.optimisers.base import GeneticAlgorithm, Trace, trace_of
from wecfarm.problem.compiled import new_state
from wecfarm.problem.objective import Objective
from wecfarm.problem.problem import Problem
from wecfarm.settings.base import Rate, Share, checked, hints_of, key
from wecfarm.settings.searches import ANNEALING_NAMES, Generations, Population

# First temperatures, as shares of the cost of one device's energy.
HOT, WARM = 1e-2, 5e-3
# Beyond so many devices, every move costs more, and matters less.
MOST_DEVICES = 30
FEW_DEVICES = 10


@dataclass(frozen=True, init=False, repr=False)
class Annealing(GeneticAlgorithm):
    """Simulated annealing that moves one device at a time. It suits wide spacings, wakes and routed cables.

    It scores those in compiled code, to a close approximation, and cost terms of your own by their separable form.

    Args:
        jump_share: The share of moves that jump anywhere; 0.1 by default.
        step_share: The share of the others that are short steps, 0.8 by default; the rest go beside another device.
        moves_per_device: The moves at one temperature, for each of up to 30 devices; 100 by default. With routed
            cables, two fifths of the devices count, but at least ten.
        temperatures: How many temperatures there are; 1000 by default.
        mutation_rate, selection_rate, population, generations: Aliases of those four, in that order.
    """

    # The fields have the names that all searches of a sweep share.
    mutation_rate: Rate = key(0.1, "jump_share")
    selection_rate: Share = key(0.8, "step_share")
    population: Population = key(100, "moves_per_device")
    generations: Generations = key(1000, "temperatures")

    def __init__(
        self,
        mutation_rate: float = 0.1,
        selection_rate: float = 0.8,
        population: int = 100,
        generations: int = 1000,
        *,
        jump_share: float | None = None,
        step_share: float | None = None,
        moves_per_device: int | None = None,
        temperatures: int | None = None,
    ) -> None:
        own = jump_share, step_share, moves_per_device, temperatures
        aliased = mutation_rate, selection_rate, population, generations
        for (name, alias), value, fallback in zip(ANNEALING_NAMES.items(), own, aliased):
            vars(self)[alias] = fallback if value is None else checked(hints_of(Annealing)[alias], value, name)
        self.__post_init__()

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={getattr(self, name)}" for name in ANNEALING_NAMES)
        return f"{type(self).__name__}({settings})"

    def check(self, problem: Problem) -> None:
        if not problem.objective.is_complete:
            raise InputError(
                "Annealing scores wakes and a tree or star of cables, and this problem's energy, cables or costs "
                "are more than that. Use ga=memetic, which in Python is MemeticGA."
            )

    def run(self, problem: Problem, seed: int) -> Trace:
        return trace_of(self.search(problem.objective, seed), problem.form)

    # The rest is not public.

    jump_share = property(lambda self: self.mutation_rate)
    step_share = property(lambda self: self.selection_rate)
    moves_per_device = property(lambda self: self.population)
    temperatures = property(lambda self: self.generations)

    def search(self, objective: Objective, seed: int) -> Progress:
        packed, stream = objective.packed, new_stream(seed)
        # Cables hold a park together, so it hardly leaves the region where it began. Brief runs choose that region.
        regions = []
        for _ in range(np.clip(300 // len(packed.packing), 3, 30)):
            start = packed.packing.copy()
            if not moves.gather(packed, start, packed.places[below(stream, len(packed.places))], stream):
                start = packed.packing
            regions.append(self._cool(objective, start, HOT, max(self.temperatures // 25, 2), stream))
        start = min(regions, key=lambda progress: progress.lcoe[-1]).last
        return self._cool(objective, start, WARM, self.temperatures, stream)

    def polish(self, objective: Objective, nodes: np.ndarray, seed: int) -> np.ndarray:
        """The nodes of the best layout that a mild annealing finds from a feasible one."""
        progress = self._cool(objective, objective.places(nodes), MILDEST, self.temperatures, new_stream(seed))
        return np.sort(objective.nodes(progress.last))

    def _cool(self, objective: Objective, start: np.ndarray, hot: float, stages: int, stream: np.ndarray) -> Progress:
        devices, grid_shape = len(start), objective.form.park.grid.shape
        trials = self.moves_per_device * _counted(devices, objective.is_routed)
        first = Stage(trials, hot, float(self.jump_share), float(self.step_share), 0.0, 0, 0)
        best, progress = empty_cells(grid_shape, devices, max(grid_shape)), new_progress(devices, stages)
        anneal(*objective.arrays, new_state(start), best, first, stream, progress)
        return progress


def _counted(devices: int, is_routed: bool) -> int:
    """The devices that get their moves. With a tree of cables, a park of middling size settles with fewer."""
    return min(devices, MOST_DEVICES, max(FEW_DEVICES, 2 * devices // 5) if is_routed else devices)
