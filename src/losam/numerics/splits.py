"""The gain of a regression tree's split, at one position or at several at once.

A split is one integer: the high bits of its fall in squared error, then its position. So `max`
picks the best. `running[f, a]` holds the total weight, and weight times y, before position a.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from losam.numerics.compiled import helper, to_bits

POSITION = (1 << 28) - 1
LANES = 8  # positions in one vector operation


@helper
def split_at(running: Any, f: Any, a: Any, w0: float, s0: float, weight: float, mean: float) -> int:
    """The split before position a, of a node whose running totals start from w0 and s0."""
    w = running[f, a, 0] - w0
    excess = running[f, a, 1] - s0 - w * mean
    return (to_bits(excess * excess / (w * (weight - w))) & ~POSITION) | np.int64(a)


@intrinsic
def best_split_from(
    typing_context: Any,
    running: Any,
    f: Any,
    a: Any,
    last: Any,
    w0: Any,
    s0: Any,
    weight: Any,
    mean: Any,
) -> Any:
    """The best `split_at` of `LANES` positions from a on, but for any after `last`.

    It reads them all, unchecked. Most nodes are so small that the compiler's own loop stays scalar.
    """
    return types.int64(running, *[types.uint64] * 3, *[types.float64] * 4), _emit_best_split


def _emit_best_split(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    running, f, a, last, *of_node = args
    int32, int64 = ir.IntType(32), ir.IntType(64)
    integers = ir.VectorType(int64, LANES)

    def picked(vector: Any, lanes: Any) -> Any:
        return builder.shuffle_vector(vector, vector, ir.VectorType(int32, LANES)(list(lanes)))

    def repeated(x: Any) -> Any:
        alone = builder.insert_element(ir.VectorType(x.type, 1)(None), x, int32(0))
        return picked(alone, [0] * LANES)

    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, running)
    first = cgutils.get_item_pointer(context, builder, kind, array, [f, a, int64(0)])
    pointer = builder.bitcast(first, ir.VectorType(ir.DoubleType(), 2 * LANES).as_pointer())
    totals = builder.load(pointer, align=8)

    w0, s0, weight, mean = map(repeated, of_node)
    w = builder.fsub(picked(totals, range(0, 2 * LANES, 2)), w0)
    s = builder.fsub(picked(totals, range(1, 2 * LANES, 2)), s0)
    excess = builder.fsub(s, builder.fmul(w, mean, flags=["contract"]), flags=["contract"])
    gains = builder.fdiv(builder.fmul(excess, excess), builder.fmul(w, builder.fsub(weight, w)))

    positions = builder.add(repeated(a), integers(list(range(LANES))))
    high_bits = builder.and_(builder.bitcast(gains, integers), integers([~POSITION] * LANES))
    is_allowed = builder.icmp_signed("<=", positions, repeated(last))
    splits = builder.select(is_allowed, builder.or_(high_bits, positions), integers(None))
    largest = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(int64, [integers]), f"llvm.vector.reduce.smax.v{LANES}i64"
    )
    return builder.call(largest, [splits])
