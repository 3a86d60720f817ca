"""Random numbers for kernels: SplitMix64, whose whole state is one word in an array."""

import numpy as np

from wecfarm.jit import kernel_inline

u32, u64 = np.uint32, np.uint64
STEP = u64(0x9E3779B97F4A7C15)


def new_stream(seed: int) -> np.ndarray:
    return np.array([seed], dtype=np.uint64)


@kernel_inline
def random_bits(stream: np.ndarray) -> np.uint64:
    return later_bits(skip(stream, 1), 0)


@kernel_inline
def skip(stream: np.ndarray, count: int) -> np.uint64:
    """Pass over `count` numbers. Returns the state before them."""
    state = stream[0]
    stream[0] = state + u64(count) * STEP
    return state


@kernel_inline
def later_bits(state: np.uint64, index: int) -> np.uint64:
    """The stream's number `index` from a state on, which needs none of those before it."""
    bits = state + u64(index + 1) * STEP
    bits = (bits ^ (bits >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> u64(27))) * u64(0x94D049BB133111EB)
    return bits ^ (bits >> u64(31))


@kernel_inline
def take(bits: np.uint64, count: int) -> tuple[np.uint64, np.uint64]:
    """A number below `count` from the top of `bits`, and the bits that are left for further numbers."""
    short = u64(u32(count))  # AVX2 multiplies 32 bits in one instruction, and 64 in three.
    return ((bits >> u64(32)) * short) >> u64(32), bits * short


@kernel_inline
def below(stream: np.ndarray, count: int) -> int:
    return np.int64(take(random_bits(stream), count)[0])  # type: ignore[return-value]


@kernel_inline
def uniform(stream: np.ndarray) -> float:
    return (random_bits(stream) >> u64(11)) * 2.0**-53


@kernel_inline
def rank_weighted(stream: np.ndarray, count: int) -> np.uint64:
    """A rank below `count`, with Haupt's weights count, count - 1, ..., 1."""
    row, rest = take(random_bits(stream), count)
    column, _ = take(rest, count + 1)
    # Half of a count x (count + 1) rectangle is the triangle of weights; the other half is folded onto it.
    return row if column > row else u64(count) - u64(1) - row
