"""numba's passes around type inference, less their studies of when each variable dies.

Those serve to count references and to resume generators, and lean kernels do neither.
"""

from typing import Any

from numba.core import ssa, transforms, typed_passes, untyped_passes
from numba.core.compiler_machinery import register_pass
from numba.core.ir_utils import build_definitions
from numba.core.rewrites.static_binop import DetectStaticBinops
from numba.core.rewrites.static_getitem import RewriteConstGetitems


@register_pass(mutates_CFG=True, analysis_only=False)
class Preparation(untyped_passes.ReconstructSSA):  # type: ignore[misc]
    """Constant indices and exponents are marked as such, and each variable is assigned once."""

    _name = "xlmss_preparation"

    def run_pass(self, state: Any) -> bool:
        code = state.func_ir
        code.blocks = transforms.canonicalize_cfg(code.blocks)
        for rewrite in (RewriteConstGetitems(state), DetectStaticBinops(state)):
            for label, block in code.blocks.items():
                if rewrite.match(code, block, None, None):
                    code.blocks[label] = rewrite.apply()
        state.func_ir = _with_definitions(ssa.reconstruct_ssa(code))
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class Assignments(typed_passes.PreLowerStripPhis):  # type: ignore[misc]
    """Where branches meet, each assigns its value again."""

    _name = "xlmss_assignments"

    def run_pass(self, state: Any) -> bool:
        state.func_ir = _with_definitions(self._strip_phi_nodes(state.func_ir))
        return True


def _with_definitions(code: Any) -> Any:
    code._definitions = build_definitions(code.blocks)
    return code
