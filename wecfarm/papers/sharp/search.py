"""The real-coded genetic algorithm of Sharp and DuPont: devices anywhere, on a node or between."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist

from wecfarm.errors import InputError
from wecfarm.optimisers.base import GeneticAlgorithm, Trace, rank_weights
from wecfarm.optimisers.checkpoint import may_pause, resumed
from wecfarm.papers.sharp.settings import ElitismRate, RealGa, SpacingCase
from wecfarm.problem.problem import Problem
from wecfarm.settings.base import Rate, Share, key, like
from wecfarm.settings.searches import Generations, Population
from wecfarm.site.park import Park

PLACEMENT_TRIES = 2000
Member = tuple[tuple[float, float], np.ndarray]  # LCOE and energy, and the layout


@dataclass(frozen=True)
class RealGA(GeneticAlgorithm):
    """The real-coded genetic algorithm of Sharp and DuPont. It suits any problem of a few devices with room to spare.

    A generation is the elite, a mutated copy of it, children of the best parents, and random layouts for the rest.

    Args:
        mutation_rate: The chance that a child mutates.
        selection_rate, elitism_rate: The shares of a generation that breed, and that are kept.
        population, generations: The layouts in a generation, and the most generations.
        crossover_probability: The chance that two parents exchange devices.
        mutated_share: The largest share of a layout's devices that a mutation moves.
        patience: The search ends after so many generations without a gain. Its curves stay level from there.
    """

    mutation_rate: Rate = key(RealGa.mutation_rates[0], "the chance that a child mutates")
    selection_rate: Share = like(SpacingCase, "selection_rate")
    elitism_rate: ElitismRate = like(SpacingCase, "elitism_rate")
    population: Population = like(RealGa, "population")
    generations: Generations = like(RealGa, "generations")
    crossover_probability: Rate = like(RealGa, "crossover_probability")
    mutated_share: Share = like(RealGa, "mutated_share")
    patience: Generations = like(RealGa, "patience")

    def check(self, problem: Problem) -> None:
        if problem.devices < 2:
            raise InputError("RealGA crosses layouts, so it needs two devices or more. Use MemeticGA.")
        _Area(problem.park, np.random.default_rng(0)).filled(np.empty((0, 2)))

    def run(self, problem: Problem, seed: int) -> Trace:
        area = _Area(problem.park, np.random.default_rng(seed))
        elite = max(1, round(self.elitism_rate * self.population))
        population: list[Member] = []
        history: list[Member] = []
        bits = area.rng.bit_generator
        population, history, stalled, bits.state = resumed((population, history, 0, bits.state))
        while len(history) < self.generations and stalled < self.patience:
            layouts = self._offspring([layout for _, layout in population], elite, area) if population else []
            while len(layouts) + len(population[:elite]) < self.population:
                layouts.append(area.filled(np.empty((0, 2))))
            known = {layout.tobytes(): scores for scores, layout in population}
            fresh = [(known.get(layout.tobytes()) or problem.score(layout), layout) for layout in layouts]
            population = sorted(population[:elite] + fresh, key=lambda member: member[0])
            no_gain = history and population[0][0][0] >= history[-1][0][0] * (1 - 1e-12)
            stalled = stalled + 1 if no_gain else 0
            history.append(population[0])
            may_pause((population, history, stalled, bits.state), len(history), self.generations)
        history += history[-1:] * (self.generations - len(history))
        lcoe, aep_mwh = zip(*(scores for scores, _ in history))
        return Trace(history[-1][1], lcoe, aep_mwh, first=history[0][1])

    def _offspring(self, ranked: list[np.ndarray], elite: int, area: "_Area") -> list[np.ndarray]:
        rng, children = area.rng, min(round(self.selection_rate * self.population), self.population - 2 * elite)
        most_moved = max(1, int(self.mutated_share * area.park.devices + 1e-9))

        def mutated(layout: np.ndarray) -> np.ndarray:
            moved = rng.integers(1, most_moved + 1)
            return area.filled(rng.permutation(layout)[moved:])

        layouts = [mutated(layout) for layout in ranked[:elite]]
        if children:
            for mother, father in rng.choice(children, ((children + 1) // 2, 2), p=rank_weights(children)):
                pair = ranked[mother], ranked[father]
                if rng.random() < self.crossover_probability:
                    pair = swap_devices(*pair, area.spacing_m, rng)
                layouts += [mutated(child) if rng.random() < self.mutation_rate else child for child in pair]
        return layouts[: elite + children]


class _Area:
    def __init__(self, park: Park, rng: np.random.Generator) -> None:
        self.park, self.rng = park, rng
        self.corners = park.positions.min(axis=0), park.positions.max(axis=0)
        self.spacing_m = max(park.spacing_m, np.hypot(park.grid.dx, park.grid.dy))  # so that no two share a node

    def filled(self, layout: np.ndarray) -> np.ndarray:
        """Add devices at random until there are enough, each clear of the others."""
        for _ in range(PLACEMENT_TRIES):
            if len(layout) == self.park.devices:
                return layout
            place = self.rng.uniform(*self.corners)
            if (np.hypot(*(layout - place).T) >= self.spacing_m).all() and not self.park.outside(place[None])[0]:
                layout = np.vstack([layout, place])
        raise InputError(
            f"{self.park.devices} devices do not fit at random, {self.spacing_m:g} m apart. "
            "Give them more room, such as a larger study.side_m."
        )


def swap_devices(
    mother: np.ndarray, father: np.ndarray, spacing_m: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Exchange some devices between two layouts, where each keeps its distance in its new one."""
    count = rng.integers(1, len(mother))
    for hers, his in zip(rng.permutation(len(mother))[:count], rng.permutation(len(father))):
        first, second = mother.copy(), father.copy()
        first[hers], second[his] = father[his], mother[hers]
        if min(pdist(first).min(), pdist(second).min()) >= spacing_m:
            mother, father = first, second
    return mother, father
