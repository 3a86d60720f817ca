"""SIMD: sixteen float32 values as one value in a kernel, with the usual arithmetic.

LLVM lowers these vectors to whatever the CPU has: one AVX-512 register, two of AVX2, four of SSE or NEON.
Each lane gets exactly the scalar result. Left to itself, the compiler spends more time entering and
leaving loops as short as a population than it spends inside them.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, overload, register_model

from wecfarm.jit import intrinsic, speed_options

LANES = 16
RECORD = 4  # the values of a record, which one instruction moves
_INT = ir.IntType(32)
_VECTOR, _RECORD = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.FloatType(), RECORD)


class _LanesType(types.Type):
    pass


_lanes = _LanesType(f"float32x{LANES}")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _as_vector(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """A number stands for itself in every lane."""
    if kind == _lanes:
        return value
    single = builder.insert_element(_VECTOR(None), context.cast(builder, value, kind, types.float32), _INT(0))
    return _shuffled(builder, single, single, [0] * LANES)


def _address(context: Any, builder: Any, kinds: Any, values: Any, of: Any = _VECTOR) -> Any:
    array = context.make_array(kinds[0])(context, builder, values[0])
    start = context.cast(builder, values[1], kinds[1], types.intp)
    return builder.bitcast(builder.gep(array.data, [start]), of.as_pointer())


def _shuffled(builder: Any, left: Any, right: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.VectorType(_INT, len(picks))(picks))


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_as_vector(context, builder, *pair) for pair in zip(signature.args, values)))

    return generate


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """array[start:start + LANES] of a contiguous float32 array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature.args, values), align=4)

    return _lanes(array, start), generate


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature.args, values), align=4)

    return types.none(array, start, lanes), generate


@intrinsic
def copy_record(_: Any, target: Any, target_start: Any, source: Any, source_start: Any) -> Any:
    """Between contiguous float32 arrays, which count as flat."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        record = builder.load(_address(context, builder, signature.args[2:], values[2:], _RECORD), align=4)
        builder.store(record, _address(context, builder, signature.args, values, _RECORD), align=4)

    return types.none(target, target_start, source, source_start), generate


@intrinsic
def load_records(_: Any, array: Any, start: Any) -> Any:
    """The LANES records from array[start] on, as four vectors: the first value of each, the second, and so on."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, signature.args, values, _RECORD)
        records = [builder.load(builder.gep(first, [_INT(lane)]), align=4) for lane in range(LANES)]

        def joined(parts: list[Any]) -> Any:
            if (half := len(parts) // 2) == 0:
                return parts[0]
            return _shuffled(builder, joined(parts[:half]), joined(parts[half:]), list(range(len(parts) * RECORD)))

        def parted(left: Any, right: Any) -> list[Any]:
            evens = [start + step for start in range(0, LANES, RECORD) for step in (0, 2, LANES, LANES + 2)]
            return [_shuffled(builder, left, right, [even + odd for even in evens]) for odd in (0, 1)]

        # With every fourth record in one vector, no value has to leave its 128 bits, which is slow without AVX-512.
        a, b, c, d = (joined(records[part::RECORD]) for part in range(RECORD))
        (zero, two), (one, three) = map(parted, parted(a, b), parted(c, d))
        return context.make_tuple(builder, signature.return_type, [zero, one, two, three])

    return types.UniTuple(_lanes, RECORD)(array, start), generate


@intrinsic
def filled(_: Any, number: Any) -> Any:
    return _lanes(number), _lanewise(lambda builder, vector: vector)


@intrinsic
def sqrt(_: Any, lanes: Any) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(builder.module.declare_intrinsic(f"llvm.sqrt.v{LANES}f32", fnty=kind), [vector])

    return _lanes(lanes), _lanewise(emit)


def _where(comparison: str) -> Any:
    """As np.where(left <comparison> right, then, otherwise)."""

    @intrinsic
    def where(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
        emit = _lanewise(lambda builder, a, b, c, d: builder.select(builder.fcmp_ordered(comparison, a, b), c, d))
        return _lanes(left, right, then, otherwise), emit

    return where


where_less, where_equal = _where("<"), _where("==")


@intrinsic
def store_ranks(_: Any, ranks: Any, values: Any, count: Any, first: Any) -> Any:
    """Fill ranks[first:first + LANES] with where those values come in a stable sort of the first `count`.

    A rank is the count of those ahead, which unlike a sort takes no branches. The values are float32 and not negative,
    so they compare as whole numbers do, and "less or equal" is "less than one more".
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        from numba.core import cgutils  # an internal module, whose loss must not break this one's import

        whole, (count, first) = ir.VectorType(_INT, LANES), arguments[2:]
        data = builder.bitcast(context.make_array(values)(context, builder, arguments[1]).data, _INT.as_pointer())
        own = builder.load(builder.bitcast(builder.gep(data, [first]), whole.as_pointer()), align=4)
        total, after = cgutils.alloca_once_value(builder, whole(None)), builder.add(first, first.type(LANES))

        def tally(index: Any, wins_ties: list[bool]) -> None:
            single = builder.insert_element(whole(None), builder.load(builder.gep(data, [index])), _INT(0))
            limit = builder.add(own, whole([int(wins) for wins in wins_ties]))
            ahead = builder.icmp_signed("<", _shuffled(builder, single, single, [0] * LANES), limit)
            builder.store(builder.add(builder.load(total), builder.zext(ahead, whole)), total)

        with cgutils.for_range(builder, first) as loop:
            tally(loop.index, [True] * LANES)
        for other in range(LANES):
            tally(builder.add(first, first.type(other)), [other < lane for lane in range(LANES)])
        with cgutils.for_range(builder, count, start=after) as loop:
            tally(loop.index, [False] * LANES)
        target = _address(context, builder, (ranks, types.intp), (arguments[0], first), whole)
        builder.store(builder.load(total), target, align=4)

    return types.none(ranks, values, types.intp, types.intp), generate


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        return _lanes(left, right), _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b))

    @overload(operation, jit_options=speed_options(inline=True), strict=False)
    def choose(left: Any, right: Any) -> Any:
        return (lambda left, right: apply(left, right)) if _lanes in (left, right) else None


for _operation, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _operation), _instruction)
