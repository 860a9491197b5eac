"""`pace serve`: a Prefect deployment of the weekly flow, and the watch that starts it on a drop."""

from pace_flows.service.launch import serve_site

__all__ = ["serve_site"]
