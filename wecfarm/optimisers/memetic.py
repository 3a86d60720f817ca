"""The memetic algorithm: compiled on a separable problem, and with the true model on any other."""

from dataclasses import dataclass, field, replace

import numpy as np

from wecfarm.optimisers._kernels import memetic, moves
from wecfarm.optimisers._kernels.progress import Progress, new_progress
from wecfarm.optimisers._kernels.random_numbers import below, new_stream
from wecfarm.optimisers.base import GeneticAlgorithm, Trace, trace_of
from wecfarm.optimisers.checkpoint import may_pause, resumed
from wecfarm.problem.packed import nodes_of, places_of
from wecfarm.problem.problem import Problem
from wecfarm.problem.separable import SeparableForm
from wecfarm.settings.base import Rate, Share, key, like
from wecfarm.settings.searches import Ga, Generations, Population


@dataclass(frozen=True, eq=False)
class MemeticGA(GeneticAlgorithm):
    """A genetic algorithm with local moves of one device and of the whole park. It suits any problem.

    One that is not separable is first solved in its separable form. The search then continues from there, and calls
    `evaluate` population x generations times.

    Args:
        mutation_rate: The chance that each device of a child moves.
        selection_rate: The share of the trials that are local moves; the rest are children.
        population, generations: The trials in a generation, and how many generations there are.
    """

    mutation_rate: Rate = key(0.1, "the chance that a child's device moves")
    selection_rate: Share = key(0.8, "the share of trials that are local moves")
    population: Population = like(Ga, "population")
    generations: Generations = like(Ga, "generations")
    _start: np.ndarray | None = field(default=None, repr=False)

    def starting_from(self, layout: np.ndarray) -> "MemeticGA":
        return replace(self, _start=layout)

    def run(self, problem: Problem, seed: int) -> Trace:
        form = problem.form
        if form.is_exact:
            return trace_of(self.on_separable(form, seed), form)
        form, start = problem.objective.form, self._start
        if start is not None and form.park.spacing_m > problem.park.spacing_m and not form.park.holds(start):
            start = form.park.feasible_near(start)
        if start is None:
            start = np.asarray(trace_of(self.on_separable(form, seed), form).layout)
        return trace_of(self._on_true_model(problem.for_search(start), form, start, seed), form)

    def on_separable(self, form: SeparableForm, seed: int) -> Progress:
        devices, rates = form.park.devices, (self.mutation_rate, self.selection_rate)
        pool, progress = memetic.new_pool(devices, self.population), new_progress(devices, self.generations)
        memetic.evolve(pool, form.packed, form.prices, *rates, new_stream(seed), progress)
        return progress

    def _on_true_model(self, problem: Problem, form: SeparableForm, start: np.ndarray, seed: int) -> Progress:
        """The first generation is `start` and variations of it."""
        park, packed, stream = form.park, form.packed, new_stream(seed)
        pool, progress = memetic.new_pool(len(start), self.population), new_progress(len(start), self.generations)
        places, rates = places_of(park.nodes(start), packed, park), (self.mutation_rate, self.selection_rate)
        done, pool, progress, stream = resumed((0, pool, progress, stream))
        for generation in range(done, self.generations):
            for turn in range(self.population):
                if generation == 0:
                    parent, pool.trial[:] = turn, places
                    for _ in range(turn):
                        moves.move_device(packed, pool.trial, below(stream, len(start)), stream)
                else:
                    parent = memetic.propose(
                        pool, packed, form.prices, generation / self.generations, turn, *rates, stream
                    )
                memetic.accept(pool, parent, *problem.quick_score(nodes_of(pool.trial, packed, park)))
            memetic.close_generation(pool, generation, progress)
            may_pause((generation + 1, pool, progress, stream), generation + 1, self.generations)
        return progress
