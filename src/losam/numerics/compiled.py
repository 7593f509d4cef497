"""How kernels are compiled, and the primitives that they share."""

import atexit
import os
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from subprocess import DEVNULL, Popen
from typing import Any
from zlib import crc32

import numba
from llvmlite import ir
from numba import types
from numba.core import event
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from losam.base.progress import on_compile
from losam.numerics.threads import thread_count

KERNEL_MODULES: set[str] = set()  # each kernel enters its own, as it is compiled
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


# Half of the compiling, which is imported last: a second process takes it.
LATE_MODULES = "numerics.forest", "numerics.mi", "structure.search.order_search", "numerics.kci"
ALONGSIDE = "LOSAM_COMPILES_ALONGSIDE"


@cache
def _compile_alongside() -> None:
    """Start a process that fills the cache on disk with the kernels that will be needed later."""
    if thread_count(-1) > 1 and ALONGSIDE not in os.environ:
        command = [sys.executable, "-Pc", "import " + ", ".join(f"losam.{m}" for m in LATE_MODULES)]
        with suppress(OSError):
            process = Popen(
                command,
                env=os.environ | {ALONGSIDE: "1"},
                stdin=DEVNULL,
                stdout=DEVNULL,
                stderr=DEVNULL,
            )
            atexit.register(process.wait)
            atexit.register(process.kill)


class _Announcer(event.Listener):
    def on_start(self, _: Any) -> None:
        _compile_alongside()
        while on_compile:
            on_compile.pop()()

    def on_end(self, _: Any) -> None:
        pass


def kernel(signature: str, *, reorder: bool = False) -> Callable[[Callable[..., Any]], Any]:
    """Compile at import, so that no timed fit ever includes compilation, and cache on disk.

    `reorder` lets the compiler reassociate sums, which is what vectorises a reduction.
    """
    fastmath = {"contract", "reassoc", "nsz"} if reorder else {"contract"}

    def build(function: Callable[..., Any]) -> Any:
        KERNEL_MODULES.add(function.__module__)
        # numba checks a cached kernel against its own file only, but files it under this name.
        function.__qualname__ += f"_{_imports_digest(function.__module__):08x}_{_target():08x}"
        try:
            with event.install_listener("numba:compile", _Announcer()):
                return numba.njit(signature, cache=True, fastmath=fastmath, **_OPTIONS)(function)
        except (RuntimeError, OSError):  # neither the install nor the user's cache is writable
            return numba.njit(signature, fastmath=fastmath, **_OPTIONS)(function)

    return build


@cache
def _target() -> int:
    """A digest of the processor that numba compiles for, which gives each kind its own index.

    In one index, two kinds that write at once can both take the same file for their code.
    """
    return crc32(repr(cpu_target.target_context.codegen().magic_tuple()).encode())


@cache
def _imports_digest(module: str) -> int:
    """Return a digest of a module's source, and of all of ours that it imports."""
    source = Path(str(sys.modules[module].__file__)).read_bytes()
    imported = re.findall(rb"^from (losam[\w.]+) import", source, re.MULTILINE)
    return crc32(repr([_imports_digest(name.decode()) for name in imported]).encode() + source)


def helper(function: Callable[..., Any]) -> Any:
    """A function that only kernels call; it is compiled and cached as part of them."""
    return numba.njit(fastmath={"contract"}, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(
        function
    )


def _cast(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.bitcast(args[0], context.get_value_type(signature.return_type))


@intrinsic
def to_bits(typing_context: Any, x: Any) -> Any:
    """The bits of a float64 as an int64. For non-negative floats this preserves order."""
    return types.int64(types.float64), _cast


@intrinsic
def from_bits(typing_context: Any, x: Any) -> Any:
    return types.float64(types.int64), _cast


@intrinsic
def count_bits(typing_context: Any, x: Any) -> Any:
    """The number of bits that are set in a uint64."""
    return types.uint64(types.uint64), lambda context, builder, _, args: builder.ctpop(args[0])


@helper
def decay(t: float) -> float:
    """exp(-t) for t >= 0, to 2 units in the last place. Unlike libm's, it vectorises."""
    x = -t if t < 300.0 else -300.0  # the floor keeps later products from becoming subnormal
    shifted = x * 1.4426950408889634 + 6755399441055744.0  # rounds x / ln 2 into the low bits
    k = shifted - 6755399441055744.0
    r = (x - k * 0.6931471803691238) - k * 1.9082149292705877e-10
    r2 = r * r
    r4 = r2 * r2
    low = (1 / 2 + r * (1 / 6)) + r2 * (1 / 24 + r * (1 / 120))
    middle = (1 / 720 + r * (1 / 5040)) + r2 * (1 / 40320 + r * (1 / 362880))
    high = (1 / 3628800 + r * (1 / 39916800)) + r2 * (1 / 479001600 + r * (1 / 6227020800))
    series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)))
    return series * from_bits((to_bits(shifted) + 1023) << 52)


def vector_adder(length: int) -> Any:
    """`add(out, i, scale, x, j)`: out[i : i + length] += scale * x[j : j + length], unchecked.

    It is emitted as one vector operation, as the compiler leaves so short a loop scalar.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.DoubleType(), length)

        def address(k: int) -> Any:
            data = context.make_array(signature.args[k])(context, builder, args[k]).data
            return builder.bitcast(builder.gep(data, [args[k + 1]]), vector.as_pointer())

        scale = ir.Constant(vector, None)
        for lane in range(length):
            scale = builder.insert_element(scale, args[2], ir.Constant(ir.IntType(32), lane))
        term = builder.fmul(scale, builder.load(address(3), align=8), flags=["contract"])
        total = builder.fadd(builder.load(address(0), align=8), term, flags=["contract"])
        builder.store(total, address(0), align=8)
        return context.get_dummy_value()

    @intrinsic
    def add(typing_context: Any, out: Any, i: Any, scale: Any, x: Any, j: Any) -> Any:
        return types.void(out, types.int64, types.float64, x, types.int64), emit

    return add
