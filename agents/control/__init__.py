"""A firm's optimal-control problem and its solvers. Nothing here knows of Mesa or of rivals."""
