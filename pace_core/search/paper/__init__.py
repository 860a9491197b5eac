"""The paper's GRASP, ILS and Iterated Greedy, on the same calendars as the default search."""
