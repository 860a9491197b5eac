"""Plan a week of elective surgery."""
