"""Eight 32-bit numbers as one value in a Numba kernel, which the processor works on in one instruction.

The simulation spends its time comparing and ageing hundreds of slots. Numba does not vectorise those loops itself,
because they also draw random numbers, look up tables and collect marks. With lanes they are written out:

    for slot in range(0, slots, LANES):                       # arrays are padded to a multiple of LANES
        used = load(shares, slot) + load(wear, slot)          # used = shares[slot : slot + 8] + wear[slot : slot + 8]
        store(shares, slot, where(used >= 1.0, 0.0, used))    # shares[slot : slot + 8] = np.where(used >= 1, 0, used)

Lanes hold float32, int32 or, as a *mask*, booleans. They take + - * / << >> & | ^, and < and >= give a mask. A plain
number on one side stands in every lane. LLVM's own vector types are used, so the code runs on any processor. Each lane
is rounded as a single number would be and nothing is reordered, so a result does not depend on the loop that made it.

How it works
------------
Numba compiles in two passes: *typing* finds each value's type, and *lowering* writes LLVM instructions with an
llvmlite `builder`. This module extends both, in three ways, as in "Low-level extension API" in Numba's manual:

1. `_LanesType` is the type, and `_LanesModel` says that LLVM holds it as a vector such as <8 x float>.
2. `_define` adds an operator: `type_callable` for typing, and `lower_builtin` for lowering.
3. An `@intrinsic` function runs while typing, so its arguments are types. It returns a signature, and a function
   `generate(context, builder, signature, values)` that does the lowering. Callers leave out `typing`.

Most need one instruction: `_lanewise` makes their signature and `generate` from an `emit(builder, *vectors)`.

Mending it after a Numba release
--------------------------------
Run tests/problems/strategy/model/test_lanes.py. It compiles each function alone and compares it with NumPy.

- A `TypingError` lies in a signature: `_lanewise`, `_define`, or the last line of an intrinsic.
- An error from llvmlite or LLVM lies in an `emit` or a `generate`. The instructions are those of the LLVM Language
  Reference, and `inspect_llvm()` of the test's kernel shows what was written.
- These lie outside `numba.extending`, and so change first: `cgutils.get_or_insert_function` in `_llvm`;
  `context.cast` in `_as_lanes`; `context.make_array`, `cgutils.do_boundscheck` and the typed pointer in `_address`;
  `trailing_zeros` in marks.py; and the option `_nrt` in core/kernels.py. Numba's own numba/np/arrayobj.py shows
  their current use.

Then run the other tests of that folder, also with NUMBA_BOUNDSCHECK=1, and raise the cap on Numba in pyproject.toml.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Lanes: TypeAlias = Any
LANES = 8
ROW = 4  # the values that `gather` reads at each index

_ELEMENTS = {types.float32: ir.FloatType(), types.int32: ir.IntType(32), types.boolean: ir.IntType(1)}
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    """The Numba type of lanes. Numba tells types apart by their names."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"lanes of {dtype}")

    @property
    def vector(self) -> Any:
        return ir.VectorType(_ELEMENTS[self.dtype], LANES)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, kind.vector)


def _kind_of(*operands: Any) -> Any:
    return next((each for each in operands if isinstance(each, _LanesType)), None)


def _shuffled(builder: Any, first: Any, second: Any, indices: Sequence[int]) -> Any:
    """The vector np.concatenate([first, second])[indices]."""
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, len(indices))(list(indices)))


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, kind: _LanesType) -> Any:
    """A value of the type `given` as lanes of `kind`: a plain number is converted and copied into every lane."""
    if isinstance(given, _LanesType):
        return value
    number = context.cast(builder, value, given, kind.dtype)
    first_lane = builder.insert_element(kind.vector(None), number, _INDEX(0))
    return _shuffled(builder, first_lane, first_lane, [0] * LANES)


def _lanewise(result: Any, operands: tuple[Any, ...], emit: Callable[..., Any]) -> Any:
    """The signature and the code of a function that `emit` builds from the builder and the operands as lanes.

    `result` is the type of a lane of the result, or None for that of the operands.
    """
    # A plain number takes the type of the lanes beside it. In `where` the mask comes first, and must not decide.
    kind = _kind_of(*operands[::-1]) if _kind_of(*operands).dtype == types.boolean else _kind_of(*operands)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as_lanes(context, builder, value, given, kind) for value, given in pairs))

    return _LanesType(result or kind.dtype)(*operands), generate


def _is_real(vector: Any) -> bool:
    return isinstance(vector.type.element, ir.FloatType)


def _arithmetic(name: str) -> Callable[..., Any]:
    """The builder's method of that name, such as `add`, which for floats is `fadd`."""
    return lambda builder, first, second: getattr(builder, f"f{name}" if _is_real(first) else name)(first, second)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, first, second: (builder.fcmp_ordered if _is_real(first) else builder.icmp_signed)(
        sign, first, second
    )


def _choice(sign: str) -> Callable[..., Any]:
    """In each lane, `first` if it compares so with `second`, and otherwise `second`."""
    return lambda builder, first, second: builder.select(_comparison(sign)(builder, first, second), first, second)


def _llvm(name: str) -> Callable[..., Any]:
    """A call of one of LLVM's own functions on floats, such as llvm.sqrt.v8f32."""

    def emit(builder: Any, *vectors: Any) -> Any:
        kind = vectors[0].type
        signature = ir.FunctionType(kind, [kind] * len(vectors))
        function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{kind.count}f32")
        return builder.call(function, vectors)

    return emit


def _define(symbol: Any, emit: Callable[..., Any], result: Any = None) -> None:
    """Give an operator its meaning on lanes. A `result_type` of None leaves other operands to Numba."""

    def result_type(first: Any, second: Any) -> Any:
        return _lanewise(result, (first, second), emit)[0].return_type if _kind_of(first, second) else None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _lanewise(result, signature.args, emit)[1](context, builder, signature, values)

    type_callable(symbol)(lambda context: result_type)
    for operands in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        lower_builtin(symbol, *operands)(generate)


def _define_operators() -> None:
    instructions = {"add": "add", "sub": "sub", "mul": "mul", "truediv": "div", "lshift": "shl", "rshift": "ashr"}
    for name, instruction in (instructions | {"and": "and_", "or": "or_", "xor": "xor"}).items():
        for form in (f"__{name}__", f"__i{name}__"):
            _define(getattr(operator, form), _arithmetic(instruction))
    for symbol, sign in {operator.lt: "<", operator.ge: ">="}.items():
        _define(symbol, _comparison(sign), types.boolean)


_define_operators()


@intrinsic
def multiply_add(typing: Any, first: Any, second: Any, third: Any) -> Any:
    """first × second + third, in one instruction where the processor has it."""
    return _lanewise(None, (first, second, third), _llvm("fmuladd"))


@intrinsic
def square_root(typing: Any, lanes: Any) -> Any:
    """Correctly rounded, in every lane."""
    return _lanewise(None, (lanes,), _llvm("sqrt"))


@intrinsic
def lesser(typing: Any, first: Any, second: Any) -> Any:
    """The smaller in each lane; `second` where `first` is not a number."""
    return _lanewise(None, (first, second), _choice("<"))


@intrinsic
def greater(typing: Any, first: Any, second: Any) -> Any:
    """The larger in each lane; `second` where `first` is not a number."""
    return _lanewise(None, (first, second), _choice(">"))


@intrinsic
def where(typing: Any, mask: Any, first: Any, second: Any) -> Any:
    """`first` in the lanes of `mask`, and `second` in the others. One of the two may be a plain number."""
    return _lanewise(None, (mask, first, second), lambda builder, *vectors: builder.select(*vectors))


@intrinsic
def unless(typing: Any, mask: Any, excluded: Any) -> Any:
    """The lanes of `mask` that are not in `excluded`."""
    return _lanewise(None, (mask, excluded), lambda builder, first, second: builder.and_(first, builder.not_(second)))


@intrinsic
def shift_down(typing: Any, bits: Any, count: Any) -> Any:
    """As `>>`, but zeros come in at the top."""
    return _lanewise(None, (bits, count), _arithmetic("lshr"))


def _converted(lanes: Any, dtype: Any, instruction: str) -> Any:
    vector = _LanesType(dtype).vector
    return _lanewise(dtype, (lanes,), lambda builder, value: getattr(builder, instruction)(value, vector))


@intrinsic
def ones_in(typing: Any, mask: Any) -> Any:
    """The integer 1 in the lanes of `mask`, and 0 in the others."""
    return _converted(mask, types.int32, "zext")


@intrinsic
def to_real(typing: Any, integers: Any) -> Any:
    """The nearest floats to signed integers."""
    return _converted(integers, types.float32, "sitofp")


@intrinsic
def to_int(typing: Any, reals: Any) -> Any:
    """Floats rounded towards zero, as integers."""
    return _converted(reals, types.int32, "fptosi")


@intrinsic
def bits_of(typing: Any, reals: Any) -> Any:
    """The bit patterns of floats, as integers."""
    return _converted(reals, types.int32, "bitcast")


@intrinsic
def real_from_bits(typing: Any, bits: Any) -> Any:
    """The floats that have these bit patterns."""
    return _converted(bits, types.float32, "bitcast")


@intrinsic
def marks_of(typing: Any, mask: Any) -> Any:
    """A mask as one integer, whose lowest bit is the first lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), generate


def _reduced(lanes: Any, combine: Callable[..., Any]) -> Any:
    """One number from all lanes, by combining the lower half with the upper until one lane is left."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (vector,) = values
        while (half := vector.type.count // 2) > 0:
            vector = combine(builder, *(_shuffled(builder, vector, vector, range(at, at + half)) for at in (0, half)))
        return builder.extract_element(vector, _INDEX(0))

    return lanes.dtype(lanes), generate


@intrinsic
def total(typing: Any, lanes: Any) -> Any:
    """The sum of all lanes, added in a fixed order."""
    return _reduced(lanes, _arithmetic("add"))


@intrinsic
def least(typing: Any, lanes: Any) -> Any:
    """The smallest value in any lane."""
    return _reduced(lanes, _choice("<"))


@intrinsic
def most(typing: Any, lanes: Any) -> Any:
    """The largest value in any lane."""
    return _reduced(lanes, _choice(">"))


@intrinsic
def filled(typing: Any, number: Any) -> Any:
    """Lanes that all hold `number`."""
    kind = _LanesType(types.float32 if isinstance(number, types.Float) else types.int32)
    return kind(number), lambda context, builder, _, values: _as_lanes(context, builder, values[0], number, kind)


@intrinsic
def counting(typing: Any, start: Any) -> Any:
    """Integers in a row, from `start`."""
    kind = _LanesType(types.int32)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.add(_as_lanes(context, builder, values[0], start, kind), kind.vector([*range(LANES)]))

    return kind(start), generate


def _address(context: Any, builder: Any, kind: Any, array: Any, start: Any, count: int = LANES) -> Any:
    """A pointer to array[start : start + count] as one vector. `kind` is the array's Numba type."""
    array = context.make_array(kind)(context, builder, array)
    if context.enable_boundscheck:
        for index in (start, builder.add(start, start.type(count - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    vector = ir.VectorType(_ELEMENTS[kind.dtype], count)
    return builder.bitcast(builder.gep(array.data, [start], inbounds=True), vector.as_pointer())


@intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """The values of a contiguous array from the index `start`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=4)

    return _LanesType(array.dtype)(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, start: Any, lanes: Any) -> Any:
    """Write lanes into a contiguous array, from the index `start`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, lanes), generate


@intrinsic
def gather(typing: Any, array: Any, indices: Any, start: Any) -> Any:
    """With p the lanes of `indices` from `start`: array[p], array[p + 1] and array[p + 2]. ROW values must exist."""
    result = types.UniTuple(_LanesType(array.dtype), 3)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows = []
        for lane in range(LANES):
            address = _address(context, builder, indices, values[1], builder.add(values[2], values[2].type(lane)), 1)
            index = builder.zext(builder.extract_element(builder.load(address), _INDEX(0)), values[2].type)
            rows.append(builder.load(_address(context, builder, array, values[0], index, ROW), align=4))
        # Reading whole rows and transposing them is faster than reading single values. With "r2" for item 2 of row r,
        # a = 00 01 02 03 40 41 42 43, b has the rows 1 and 5, c 2 and 6, and d 3 and 7.
        # `low` of a and b is 00 10 01 11 40 50 41 51, and `even` of that and its like from c and d is 00 10 20 ... 70.
        a, b, c, d = (_shuffled(builder, rows[lane], rows[lane + ROW], range(LANES)) for lane in range(ROW))
        low, high = (0, 8, 1, 9, 4, 12, 5, 13), (2, 10, 3, 11, 6, 14, 7, 15)
        even, odd = (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15)
        columns = [
            _shuffled(builder, _shuffled(builder, a, b, inner), _shuffled(builder, c, d, inner), outer)
            for inner, outer in ((low, even), (low, odd), (high, even))
        ]
        return context.make_tuple(builder, result, columns)

    return result(array, indices, types.intp), generate
