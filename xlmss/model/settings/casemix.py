"""Settings of the beds-and-nurses model."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting


@dataclass(frozen=True)
class CaseMixSettings:
    bed_weight: float = setting(
        0.5, "Bed weight", Kind.SHARE, "The weight of the bed peak. The nurse peak gets the rest."
    )
