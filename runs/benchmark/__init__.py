"""Times play against solving the game centrally: ``python -m gridnash.runs.benchmark``."""
