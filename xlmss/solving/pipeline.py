"""numba's compiler, less the work that lean kernels do not need."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from numba.core import compiler, registry
from numba.core.runtime import rtsys

from xlmss.model.collector import in_bulk
from xlmss.model.stack import with_room
from xlmss.solving.inference import Inference
from xlmss.solving.linking import HelperLibrary, KernelLibrary
from xlmss.solving.lowering import Lowering
from xlmss.solving.preparation import Assignments, Preparation

_OURS = {
    "ReconstructSSA": Preparation,
    "NopythonTypeInference": Inference,
    "PreLowerStripPhis": Assignments,
    "NativeLowering": Lowering,
}
# For closures, constants as types, array expressions and counted references, none of which lean kernels have.
_NEEDLESS = {
    "DeadBranchPrune",
    "FindLiterallyCalls",
    "GenericRewrites",
    "IRLegalization",
    "IRProcessing",
    "InlineClosureLikes",
    "InlineInlinables",
    "InlineOverloads",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "RewriteDynamicRaises",
    "RewriteSemanticConstants",
    "WithLifting",
}
_BASICS = (
    *(f"cpython.{name}" for name in ("builtins", "iterators", "numbers", "rangeobj", "slicing", "tupleobj")),
    "np.arrayobj",
)


@contextmanager
def _only_the_basics() -> Iterator[None]:
    """numba would first import all that it can compile, which takes half a second. Its lock is held here."""
    context = registry.cpu_target.target_context
    usual = context.load_additional_registries

    def load() -> None:
        rtsys.initialize(context)
        for name in _BASICS:
            importlib.import_module(f"numba.{name}")
        context.install_registry(importlib.import_module("numba.cpython.mathimpl").registry)

    context.load_additional_registries = load
    try:
        yield
    finally:
        context.load_additional_registries = usual


class LeanCompiler(compiler.CompilerBase):  # type: ignore[misc]
    """It leans on numba's insides. If it fails, numba's own compiler takes over, or says what is wrong."""

    def __init__(self, *arguments: Any) -> None:
        with _only_the_basics():
            super().__init__(*arguments)
        self._arguments = arguments

    def compile_extra(self, function: Any) -> Any:
        with in_bulk():
            try:
                with _only_the_basics():
                    return with_room(partial(super().compile_extra, function))
            except Exception:
                return compiler.Compiler(*self._arguments).compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        state = self.state
        library = HelperLibrary if state.flags.no_cpython_wrapper else KernelLibrary
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        usual = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        usual.passes = [
            (_OURS.get(step.__name__, step), text)
            for step, text in usual.passes
            if step.__name__ not in _NEEDLESS
        ]
        usual.finalize()
        return [usual]
