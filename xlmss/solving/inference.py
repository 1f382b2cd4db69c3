"""numba's type inference, which here works nothing out twice. The types are those that numba would find."""

import copy
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import typed_passes, typeinfer
from numba.core.compiler_machinery import register_pass
from numba.core.errors import NumbaWarning, TypingError, WarningsFixer  # type: ignore[attr-defined]

from xlmss.solving.bundles import Bundle

SCALARS = (types.Integer, types.Float, types.Boolean)
_PLAIN = (*SCALARS, types.Array, types.Record, Bundle, str)

_known: dict[tuple[Any, ...], Any] = {}


def is_built_in(function: Any, kinds: Any) -> bool:
    """numba compiles a function for each mix of types that `int`, `min` and `max` meet. We write them out."""
    wanted = {int: 1, min: 2, max: 2}.get(function.typing_key) if isinstance(function, types.Function) else 0
    return len(kinds) == wanted and all(isinstance(kind, SCALARS) for kind in kinds)


def _remembering(resolve: Callable[..., Any]) -> Callable[..., Any]:
    def remembered(*given: Any) -> Any:
        if not all(isinstance(each, _PLAIN) for each in given):
            return resolve(*given)
        if (key := (resolve.__name__, *given)) not in _known:
            _known[key] = resolve(*given)
        return _known[key]

    return remembered


def with_memory(context: Any) -> Any:
    """A copy of numba's typing context, so that other users of numba in this process notice nothing."""

    def resolve_call(function: Any, kinds: Any, named: Any) -> Any:
        built_in = isinstance(function, types.Function | str)  # numba names some operations by a string
        if named or not (built_in and all(isinstance(kind, _PLAIN) for kind in kinds)):
            return context.resolve_function_type(function, kinds, named)
        kinds = tuple(map(types.unliteral, kinds))
        if is_built_in(function, kinds):
            if getattr(function, "typing_key", None) is not int:
                return context.unify_types(*kinds)(*kinds)
            return (kinds[0] if isinstance(kinds[0], types.Integer) else types.intp)(*kinds)
        if (key := (function, *kinds)) not in _known:
            _known[key] = context.resolve_function_type(function, kinds, {})
        return _known[key]

    own = copy.copy(context)
    own.resolve_function_type = resolve_call
    for name in ("resolve_getattr", "resolve_setattr", "resolve_setitem"):
        setattr(own, name, _remembering(getattr(context, name)))
    return own


class _Variables(typeinfer.TypeVarMap):  # type: ignore[misc]
    """Notes which variables were looked at, and their types then."""

    seen: dict[Any, Any]

    def __getitem__(self, name: str) -> Any:
        variable = super().__getitem__(name)
        self.seen.setdefault(variable, variable.type)
        return variable


class _Constraints(typeinfer.ConstraintNetwork):  # type: ignore[misc]
    """numba applies them all until nothing changes. One is skipped here if its variables are as they were."""

    def __init__(self) -> None:
        super().__init__()
        self._settled: dict[Any, dict[Any, Any]] = {}

    def propagate(self, inferer: Any) -> list[Exception]:
        failures: list[Exception] = []
        for constraint in self.constraints:
            seen = self._settled.get(constraint)
            if seen is None or any(variable.type is not kind for variable, kind in seen.items()):
                inferer.typevars.seen = seen = {}
                try:
                    constraint(inferer)
                    self._settled[constraint] = seen
                except TypingError as error:
                    failures.append(error)
                inferer.typevars.seen = {}
        return failures


@register_pass(mutates_CFG=True, analysis_only=False)
class Inference(typed_passes.NopythonTypeInference):  # type: ignore[misc]
    _name = "xlmss_inference"

    def run_pass(self, state: Any) -> bool:
        context, code = with_memory(state.typingctx), state.func_ir
        inferer = typeinfer.TypeInferer(context, code, WarningsFixer(NumbaWarning))
        inferer.constraints, inferer.typevars = _Constraints(), _Variables()
        inferer.typevars.set_context(context)
        inferer.typevars.seen = {}
        with context.callstack.register(state.targetctx.target, inferer, code.func_id, state.args):
            for number, (name, kind) in enumerate(zip(code.arg_names, state.args, strict=True)):
                inferer.seed_argument(name, number, kind)
            inferer.build_constraint()
            inferer.propagate()
            state.typemap, state.return_type, state.calltypes = inferer.unify()
        return True
