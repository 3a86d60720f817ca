"""The steps of the sweep's tridiagonal solve, for four spectra at once.

Each spectrum gets exactly the scalar result. The compiler does not vectorise loops as short as these by itself.
Arguments are contiguous float32 arrays, of which the four values from `first` on are used.
"""

from typing import Any

from llvmlite import ir
from numba import types

from wecfarm.jit import intrinsic

TOGETHER = 4
TINY = 1e-20  # smaller fluxes count as none, since denormal numbers are slow
_VECTOR = ir.VectorType(ir.FloatType(), TOGETHER)


def _arguments(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """An array as the address of its four values, and a number as a vector of four copies."""
    first, arguments = values[0], []
    for kind, value in zip(signature.args[1:], values[1:]):
        if isinstance(kind, types.Array):
            start = builder.gep(context.make_array(kind)(context, builder, value).data, [first])
            arguments.append(builder.bitcast(start, _VECTOR.as_pointer()))
        else:
            single = builder.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
            arguments.append(builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), TOGETHER)(None)))
    return arguments


@intrinsic
def weighted_sum(_: Any, first: Any, total: Any, a: Any, x: Any, b: Any, y: Any, c: Any, z: Any) -> Any:
    """total = a x + b y + c z"""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        target, *terms = _arguments(context, builder, signature, values)
        ax, by, cz = (builder.fmul(weight, builder.load(at, align=4)) for weight, at in zip(terms[::2], terms[1::2]))
        builder.store(builder.fadd(builder.fadd(ax, by), cz), target, align=4)

    return types.none(types.intp, total, types.float32, x, types.float32, y, types.float32, z), generate


@intrinsic
def add_weighted(_: Any, first: Any, total: Any, a: Any, x: Any) -> Any:
    """total += a x"""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        target, weight, at = _arguments(context, builder, signature, values)
        term = builder.fmul(weight, builder.load(at, align=4))
        builder.store(builder.fadd(builder.load(target, align=4), term), target, align=4)

    return types.none(types.intp, total, types.float32, x), generate


@intrinsic
def substitute(_: Any, first: Any, solved: Any, partial: Any, ratio: Any, above: Any) -> Any:
    """solved = partial - ratio above, or 0 where that is tiny"""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        target, known, factor, other = _arguments(context, builder, signature, values)
        value = builder.fsub(builder.load(known, align=4), builder.fmul(factor, builder.load(other, align=4)))
        above_tiny = builder.fcmp_ordered(">", value, _VECTOR([TINY] * TOGETHER))
        below_tiny = builder.fcmp_ordered("<", value, _VECTOR([-TINY] * TOGETHER))
        builder.store(builder.select(builder.or_(above_tiny, below_tiny), value, _VECTOR(None)), target, align=4)

    return types.none(types.intp, solved, partial, types.float32, above), generate
