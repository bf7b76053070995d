"""The description of a game: its file format, its rules, and changes to it."""
