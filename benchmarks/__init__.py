"""Quality and speed, measured beside OR-Tools CP-SAT. Run `python -m benchmarks --help` in a checkout."""
