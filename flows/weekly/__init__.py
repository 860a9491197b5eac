"""The weekly flow: inbox to outbox to mail.

`run` is the whole of it as plain functions; `flow` makes each stage a Prefect task.
"""

from pace_flows.weekly.launch import run_week

__all__ = ["run_week"]
