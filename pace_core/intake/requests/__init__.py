"""The lists of surgery requests. A faulty row is held back, and the others go on."""

from pace_core.intake.requests.reading import RequestList, read_requests

__all__ = ["RequestList", "read_requests"]
