"""The Todos Santos paper's search."""

import math
from dataclasses import dataclass

from wecfarm.errors import InputError
from wecfarm.optimisers._kernels.binary import encoding_for, evolve
from wecfarm.optimisers._kernels.progress import new_progress
from wecfarm.optimisers._kernels.random_numbers import new_stream
from wecfarm.optimisers._kernels.scoring import new_population
from wecfarm.optimisers.base import GeneticAlgorithm, Trace, trace_of
from wecfarm.problem.problem import Problem
from wecfarm.settings.base import Rate, Share, key, like
from wecfarm.settings.searches import Ga, Generations, MutationUnit, Population


@dataclass(frozen=True)
class BinaryGA(GeneticAlgorithm):
    """Haupt's binary genetic algorithm, as the Todos Santos paper uses it. It suits problems that are separable.

    Args:
        mutation_rate: The chance that a coordinate has one bit flipped.
        selection_rate: The share of each generation that is kept.
        population, generations: The layouts in a generation, and how many generations there are.
        mutation_unit: "gene", or "bit" to make `mutation_rate` the chance for each bit.
    """

    mutation_rate: Rate = key(0.05, "the chance of a mutation")
    selection_rate: Share = key(0.7, "the share of a generation that is kept")
    population: Population = like(Ga, "population")
    generations: Generations = like(Ga, "generations")
    mutation_unit: MutationUnit = like(Ga, "mutation_unit")

    def check(self, problem: Problem) -> None:
        if not problem.form.is_exact:
            raise InputError(
                "The binary GA scores only sums over nodes and a star of cables, and this problem's energy, cables "
                "or costs are more than that. Use ga=memetic, which in Python is MemeticGA."
            )

    def run(self, problem: Problem, seed: int) -> Trace:
        form, devices = problem.form, problem.devices
        code, per_gene = encoding_for(form.packed), self.mutation_unit == "gene"
        per_device = 2 if per_gene else code.x_bits + code.y_bits
        # As in Haupt's code, the rate sets how many flips there are, and chance sets where they fall.
        flips = math.ceil((self.population - 1) * devices * per_device * self.mutation_rate - 1e-9)
        keep = max(1, math.floor(self.selection_rate * self.population + 1e-9))
        progress, population = new_progress(devices, self.generations), new_population(devices, self.population)
        evolve(population, form.packed, form.prices, code, keep, flips, per_gene, new_stream(seed), progress)
        return trace_of(progress, form)
