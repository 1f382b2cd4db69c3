"""From typed code to LLVM's, with short cuts for what kernels mostly do: index arrays and do arithmetic."""

import operator
from typing import Any

from numba import types
from numba.core import cgutils, ir, lowering, typed_passes
from numba.core.compiler_machinery import register_pass

from xlmss.solving.bundles import Bundle
from xlmss.solving.inference import SCALARS, is_built_in, with_memory


class _Lower(lowering.Lower):  # type: ignore[misc]
    def init(self) -> None:
        super().init()
        self.context.typing_context = with_memory(self.context.typing_context)
        # A module that never counts from an array's end may say so. That test can take a quarter of the time.
        self._wraps = self.func_ir.func_id.func.__globals__.get("NEGATIVE_INDICES", True)

    def setup_function(self, description: Any) -> None:
        """Nothing writes to a bundle. Told so, LLVM reads its fields once and not in each turn of a loop."""
        super().setup_function(description)
        arguments = self.call_conv.get_arguments(self.function)
        for kind in description.argtypes:
            if isinstance(kind, Bundle):
                arguments[0].add_attribute("noalias")
                arguments[0].attributes.dereferenceable, arguments[0].attributes.align = kind.size, 8
            arguments = arguments[len(self.context.get_arg_packer([kind]).argument_types) :]

    def lower_inst(self, statement: Any) -> None:
        if isinstance(statement, ir.Assign):  # numba would first write it out, for a log that is off
            name = statement.target.name
            self.storevar(self.lower_assign(self.typeof(name), statement), name)
        else:
            super().lower_inst(statement)

    def lower_binop(self, wanted: Any, expression: Any, operation: Any) -> Any:
        signature = self.fndesc.calltypes[expression]
        if operation is operator.pow or not all(isinstance(kind, SCALARS) for kind in signature.args):
            return super().lower_binop(wanted, expression, operation)
        values = list(map(self._cast_var, (expression.lhs, expression.rhs), signature.args))
        return self._cast(self._operate(operation, signature.args, values), signature.return_type, wanted)

    def lower_call(self, wanted: Any, call: Any) -> Any:
        function, signature = self.typeof(call.func.name), self.fndesc.calltypes[call]
        if call.kws or call.vararg or not is_built_in(function, signature.args):
            return super().lower_call(wanted, call)
        kind = signature.return_type
        result, *others = (self._cast_var(argument, kind) for argument in call.args)
        for other in others:
            beats = operator.gt if function.typing_key is max else operator.lt
            result = self.builder.select(self._operate(beats, (kind, kind), (other, result)), other, result)
        return self._cast(result, kind, wanted)

    def lower_getitem(self, wanted: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        if (address := self._address(array, index, signature)) is None:
            return super().lower_getitem(wanted, expression, array, index, signature)
        kind = signature.args[0].dtype
        return self._cast(self.context.unpack_value(self.builder, kind, address), kind, wanted)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> None:
        if (address := self._address(array, index, signature)) is None:
            super().lower_setitem(array, index, value, signature)
        else:
            kind = signature.args[0].dtype
            stored = self._cast(self._cast_var(value, signature.args[2]), signature.args[2], kind)
            self.context.pack_value(self.builder, kind, stored, address)

    def _address(self, array: Any, index: Any, signature: Any) -> Any:
        """Of one item of an ordinary array. None for a slice, and anything else that is left to numba."""
        kind, index_kind = signature.args[:2]
        if not (isinstance(kind, types.Array) and kind.layout == "C" and kind.aligned):
            return None
        several = isinstance(index_kind, types.BaseTuple)
        kinds = list(index_kind) if several else [index_kind]
        plain = isinstance(kind.dtype, (*SCALARS, types.Record)) and not self.context.enable_boundscheck
        if not (plain and len(kinds) == kind.ndim and all(isinstance(each, types.Integer) for each in kinds)):
            return None
        builder, model = self.builder, self.context.data_model_manager[kind]
        whole, given = self.loadvar(array.name), self._cast_var(index, index_kind)
        offset = None
        for axis, each in enumerate(kinds):
            at = self._cast(builder.extract_value(given, axis) if several else given, each, types.intp)
            wraps = each.signed and self._wraps
            if wraps or axis:
                length = builder.extract_value(whole, [model.get_field_position("shape"), axis])
            if wraps:
                at = builder.select(cgutils.is_neg_int(builder, at), builder.add(length, at), at)
            offset = builder.add(builder.mul(offset, length), at) if axis else at
        return builder.gep(model.get(builder, whole, "data"), [offset])

    def _operate(self, operation: Any, kinds: Any, values: Any) -> Any:
        typing = self.context.typing_context
        function = typing.resolve_value_type(operation)
        signature = typing.resolve_function_type(function, kinds, {})
        values = list(map(self._cast, values, kinds, signature.args))
        return self.context.get_function(function, signature)(self.builder, values)

    def _cast(self, value: Any, kind: Any, wanted: Any) -> Any:
        return self.context.cast(self.builder, value, kind, wanted)


@register_pass(mutates_CFG=True, analysis_only=False)
class Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "xlmss_lowering"
    lowering_class = _Lower
