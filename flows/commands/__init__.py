"""A module a command, each with one Typer function of its own name.

`pace --help` imports them all, so they import what is slow to load inside that function.
"""
