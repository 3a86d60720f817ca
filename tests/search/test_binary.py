"""Each kernel of the binary GA beside a plain NumPy statement of it."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from scipy.stats import chisquare

from tests.support.sites import bay, problems_on
from wecfarm.optimisers._kernels import binary
from wecfarm.optimisers._kernels.random_numbers import new_stream, rank_weighted
from wecfarm.optimisers._kernels.scoring import BATCH, CONFLICT, new_population, rank, score
from wecfarm.problem.packed import nodes_of

SIZE, DEVICES = 41, 5


class Case:
    def __init__(self, *overrides):
        site = bay(40, 90)
        self.problem = problems_on(
            replace(site, landings=np.vstack([site.landings, site.landings + 1500])),
            f"park.devices={DEVICES}",
            *overrides,
        )[1]["cable_depth"]
        self.packed = self.problem.form.packed
        self.code = binary.encoding_for(self.packed)
        self.population = new_population(DEVICES, SIZE)
        self.stream = new_stream(3)
        self.width = self.code.x_bits + self.code.y_bits
        binary.scatter(self.population, self.packed, self.code, self.stream)

    def genes(self):
        return self.population.genes.reshape(DEVICES, -1).T[:SIZE]

    def bits(self):
        return (self.genes()[..., None] >> np.arange(self.width)[::-1] & 1).reshape(SIZE, -1)

    def nodes(self):
        column, row = self.population.records.reshape(DEVICES, -1, 4).T[:2, :SIZE].astype(int)
        return nodes_of(row << 16 | column, self.packed, self.problem.park)

    def mutate(self, flips, per_gene=True):
        binary.mutate(self.population, self.packed, self.code, flips, per_gene, self.stream)

    def assert_decoded(self):
        park, (rows, columns, _) = self.problem.park, self.packed.records.shape
        x_code, y_code = np.divmod(self.genes(), 2**self.code.y_bits)
        x = park.grid.x[
            self.packed.first_column + np.rint(x_code * (columns - 1) / (2**self.code.x_bits - 1)).astype(int)
        ]
        y = park.grid.y[self.packed.first_row + np.rint(y_code * (rows - 1) / (2**self.code.y_bits - 1)).astype(int)]
        coded, allowed = np.stack([x, y], axis=-1), park.grid.points(np.flatnonzero(park.allowed))
        nearest = np.linalg.norm(coded[:, :, None] - allowed, axis=-1).min(axis=-1)
        assert np.linalg.norm(coded - park.grid.points(self.nodes()), axis=-1) == pytest.approx(nearest)
        assert park.allowed.flat[self.nodes()].all()


def test_the_studys_grid_takes_eight_bits(santander):
    assert binary.encoding_for(problems_on(santander)[1]["cable"].form.packed)[:2] == (8, 8)


@pytest.mark.parametrize(("diameter_m", "doubled"), [(6, range(0, SIZE, 9)), (100, ())])
def test_score_and_rank(diameter_m, doubled):
    case = Case(f"device.diameter_m={diameter_m}")
    case.mutate(500)
    for individual in doubled:  # Chance alone rarely puts two devices on one node.
        home = np.uint64(binary.home_of(case.population, individual, DEVICES - 1))
        binary.decode(
            case.population, case.packed, case.code, home, case.genes()[individual, individual % (DEVICES - 1)]
        )
    case.assert_decoded()
    score(case.population, case.packed, case.problem.form.prices)
    lcoe, aep = np.transpose([case.problem.score(layout) for layout in case.problem.park.grid.points(case.nodes())])
    crowded = np.array(
        [len(case.problem.park.too_close(layout)) > 0 for layout in case.problem.park.grid.points(case.nodes())]
    )
    found = case.population.lcoe[:SIZE]
    assert 0 < crowded.sum() < SIZE and np.array_equal(found >= np.float32(CONFLICT), crowded)
    assert found[~crowded] == pytest.approx(lcoe[~crowded], rel=2e-6)
    assert case.population.aep_mwh[:SIZE] == pytest.approx(aep, rel=2e-6)
    found[::4] = found[1]
    rank(case.population)
    assert np.array_equal(case.population.order, np.argsort(found, kind="stable"))


@pytest.mark.parametrize("keep", [1, 24, 25, SIZE])
def test_children_are_one_point_crossings_of_the_kept(keep):
    case = Case()
    order = case.population.order
    order[:] = np.random.default_rng(0).permutation(SIZE)
    before = case.bits()[order]
    binary.mate(case.population, case.packed, case.code, keep, case.stream)
    after, head = case.bits()[order], np.tri(before.shape[1] - 1, before.shape[1], dtype=bool)
    assert np.array_equal(after[:keep], before[:keep])
    crossings = np.where(head[:, None, None], before[:keep, None], before[None, :keep])  # (point, mother, father, bit)
    for slot in range(keep, SIZE, 2):
        matches = (crossings == after[slot]).all(axis=-1)
        if slot + 1 < SIZE:
            matches &= (crossings == after[slot + 1]).all(axis=-1).transpose(0, 2, 1)
        assert matches.any()
    case.assert_decoded()


@pytest.mark.parametrize("per_gene", [True, False])
def test_a_mutation_flips_one_bit_anywhere_but_in_the_best(per_gene):
    case = Case()
    flips, before = np.zeros((SIZE, DEVICES * case.width)), case.bits()
    for _ in range(6000):
        case.mutate(1, per_gene)
        changed, before = case.bits() != before, case.bits()
        assert changed.sum() == 1
        flips += changed
    x_bits, y_bits = case.code[:2]
    odds = np.tile([1 / x_bits] * x_bits + [1 / y_bits] * y_bits if per_gene else [1.0] * case.width, DEVICES)
    assert x_bits != y_bits and flips[0].sum() == 0
    assert (
        chisquare(flips[1:].sum(axis=1)).pvalue > 0.001
        and chisquare(flips.sum(axis=0), 6000 * odds / odds.sum()).pvalue > 0.001
    )


@pytest.mark.parametrize("flips", [17, BATCH, 2 * BATCH + 3])
def test_many_flips_at_once_are_those_of_one_at_a_time(flips):
    together, singly = Case(), Case()
    together.mutate(flips)
    for _ in range(flips):
        singly.mutate(1)
    assert np.array_equal(together.genes(), singly.genes()) and together.stream == singly.stream
    together.assert_decoded()


def test_parents_are_drawn_with_rank_weights():
    stream = new_stream(1)
    assert (
        chisquare(np.bincount([rank_weighted(stream, 7) for _ in range(28_000)]), 1000 * np.arange(7, 0, -1)).pvalue
        > 0.001
    )


def test_kernels_cannot_allocate():
    from wecfarm.jit import kernel

    def allocates(size):
        return np.zeros(size).sum()

    with pytest.raises((numba.TypingError, numba.core.errors.NumbaRuntimeError)):
        kernel(allocates)(3)
