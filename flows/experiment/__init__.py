"""The paper's experiments: design → runs → runs.csv → tables and plots. Its report is in English only."""
