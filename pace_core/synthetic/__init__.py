"""Seeded synthetic weeks, for the demo, benchmarks and tuning. No real patient or hospital is behind them."""

from pace_core.synthetic.generator import KINDS, generate_week
from pace_core.synthetic.tangled import tangled_week

__all__ = ["KINDS", "generate_week", "tangled_week"]
