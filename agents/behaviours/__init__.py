"""The rules by which firms decide."""
