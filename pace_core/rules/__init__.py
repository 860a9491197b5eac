"""The verifier: a plainly written function a rule, sharing nothing with the search."""

from pace_core.rules.plan import Breach
from pace_core.rules.verifier import verify

__all__ = ["Breach", "verify"]
