"""The built-in scenarios, as package data."""
