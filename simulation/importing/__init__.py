"""Turns a power-flow case into a game, and says what that took."""
