"""The compiled part of the search. Everything here works on one `Board` and allocates nothing."""
