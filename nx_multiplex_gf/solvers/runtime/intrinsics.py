"""The operations of `simd` and `task_queue` as LLVM instructions. This needs Numba's internals.

Numba would unroll a loop of 16 into scalar code, and keep no running sum in registers.
"""

import math
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from nx_multiplex_gf.solvers.runtime.jit import WIDTH

_LOOK_AHEAD = 64
"""A row of the panel is prefetched this many entries before it is read."""
_intrinsic: Any = intrinsic  # its type hints count the typing context as an argument
_I32, _I64 = ir.IntType(32), ir.IntType(64)


class _Emitter:
    """Writes the instructions of one intrinsic, whose first argument is the row to change."""

    def __init__(self, context: Any, builder: Any, signature: Any, args: Any) -> None:
        self.context, self.builder, self.types, self.args = context, builder, signature.args, args

    def vector(self, position: int = 0) -> Any:
        return ir.VectorType(self.context.get_value_type(self.types[position].dtype), WIDTH)

    def array(self, position: int) -> Any:
        proxy = self.context.make_array(self.types[position])
        return proxy(self.context, self.builder, self.args[position])

    def item(self, position: int, index: Any) -> Any:
        return self.builder.load(self.builder.gep(self.array(position).data, [index]))

    def address(self, position: int, row: Any = None) -> Any:
        rows = self.builder.bitcast(self.array(position).data, self.vector(position).as_pointer())
        return rows if row is None else self.builder.gep(rows, [self.builder.zext(row, _I64)])

    def load(self, position: int, row: Any = None) -> Any:
        return self.builder.load(self.address(position, row), align=4)

    def store(self, value: Any) -> None:
        self.builder.store(value, self.address(0), align=4)

    def spread(self, number: Any) -> Any:
        empty = ir.Constant(ir.VectorType(number.type, WIDTH), None)
        single = self.builder.insert_element(empty, number, _I32(0))
        return self.builder.shuffle_vector(
            single, single, ir.Constant(ir.VectorType(_I32, WIDTH), None)
        )

    def times(self, number: Any, row: Any) -> Any:
        return self.builder.fmul(self.spread(number), row)

    def prefetch(self, address: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _I32, _I32, _I32])
        function = self.builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        for_reading, keep, data = _I32(0), _I32(3), _I32(1)
        self.builder.call(
            function, [self.builder.bitcast(address, cgutils.voidptr_t), for_reading, keep, data]
        )


@_intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    def emit(*call: Any) -> None:
        code = _Emitter(*call)
        code.prefetch(code.builder.gep(code.array(0).data, [code.args[1]]))

    return types.void(array, types.int64), emit


@_intrinsic
def combine(typing: Any, out: Any, a: Any, x: Any, b: Any, y: Any) -> Any:
    def emit(*call: Any) -> None:
        code = _Emitter(*call)
        first, second = (code.times(code.args[at], code.load(at + 1)) for at in (1, 3))
        code.store(code.builder.fadd(first, second))

    return types.void(out, out.dtype, x, out.dtype, y), emit


@_intrinsic
def add_elementwise_product(typing: Any, out: Any, x: Any, y: Any) -> Any:
    def emit(*call: Any) -> None:
        code = _Emitter(*call)
        code.store(code.builder.fadd(code.load(0), code.builder.fmul(code.load(1), code.load(2))))

    return types.void(out, x, y), emit


@_intrinsic
def add_row_product(
    typing: Any, out: Any, columns: Any, values: Any, first: Any, last: Any, panel: Any
) -> Any:
    def emit(*call: Any) -> None:
        code = _Emitter(*call)
        builder = code.builder
        sums = cgutils.alloca_once_value(builder, code.load(0))
        with cgutils.for_range(builder, code.args[4], start=code.args[3]) as entry:
            ahead = builder.add(entry.index, _I64(_LOOK_AHEAD))
            ahead = builder.select(
                builder.icmp_signed("<", ahead, code.array(1).nitems), ahead, entry.index
            )
            code.prefetch(code.address(5, code.item(1, ahead)))
            term = code.times(code.item(2, entry.index), code.load(5, code.item(1, entry.index)))
            builder.store(builder.fadd(builder.load(sums), term), sums)
        code.store(builder.load(sums))

    return types.void(out, columns, values, types.int64, types.int64, panel), emit


@_intrinsic
def argmax_product(typing: Any, out: Any, weights: Any, rows: Any) -> Any:
    def emit(*call: Any) -> None:
        code = _Emitter(*call)
        builder, scores = code.builder, code.vector(2)
        n_labels, n_rows = cgutils.unpack_tuple(builder, code.array(1).shape)
        best = cgutils.alloca_once_value(builder, ir.Constant(scores, [-math.inf] * WIDTH))
        winner = cgutils.alloca_once_value(builder, ir.Constant(code.vector(), None))
        with cgutils.for_range(builder, n_labels) as label:
            sums = cgutils.alloca_once_value(builder, ir.Constant(scores, None))
            with cgutils.for_range(builder, n_rows) as row:
                weight = code.item(1, builder.add(builder.mul(label.index, n_rows), row.index))
                builder.store(
                    builder.fadd(builder.load(sums), code.times(weight, code.load(2, row.index))),
                    sums,
                )
            better = builder.fcmp_ordered(">", builder.load(sums), builder.load(best))
            labels = code.spread(builder.trunc(label.index, _I32))
            for kept, new in ((best, builder.load(sums)), (winner, labels)):
                builder.store(builder.select(better, new, builder.load(kept)), kept)
        code.store(builder.load(winner))

    return types.void(out, weights, rows), emit


def _cell(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.gep(array.data, [args[1]])


@_intrinsic
def read(typing: Any, queue: Any, index: Any) -> Any:
    def emit(*call: Any) -> Any:
        return call[1].load_atomic(_cell(*call), "seq_cst", 8)

    return types.int64(queue, types.int64), emit


@_intrinsic
def add(typing: Any, queue: Any, index: Any, count: Any) -> Any:
    def emit(*call: Any) -> Any:
        return call[1].atomic_rmw("add", _cell(*call), call[3][2], "seq_cst")

    return types.int64(queue, types.int64, types.int64), emit


@_intrinsic
def swap(typing: Any, queue: Any, index: Any, old: Any, new: Any) -> Any:
    def emit(*call: Any) -> Any:
        outcome = call[1].cmpxchg(_cell(*call), *call[3][2:], "seq_cst")
        return call[1].extract_value(outcome, 1)

    return types.boolean(queue, types.int64, types.int64, types.int64), emit
