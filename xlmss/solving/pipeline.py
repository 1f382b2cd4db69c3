"""numba's compiler, less the work that lean kernels do not need."""

from typing import Any

from numba.core import compiler

from xlmss.model.collector import in_bulk
from xlmss.solving.inference import Inference
from xlmss.solving.linking import HelperLibrary, KernelLibrary
from xlmss.solving.lowering import Lowering

_OURS = {"NopythonTypeInference": Inference, "NativeLowering": Lowering}
# For closures, constants as types, array expressions and counted references, none of which lean kernels have.
_NEEDLESS = {
    "DeadBranchPrune",
    "FindLiterallyCalls",
    "IRLegalization",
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


class LeanCompiler(compiler.CompilerBase):  # type: ignore[misc]
    """It leans on numba's insides. If it fails, numba's own compiler takes over, or says what is wrong."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._arguments = arguments

    def compile_extra(self, function: Any) -> Any:
        with in_bulk():
            try:
                return super().compile_extra(function)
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
