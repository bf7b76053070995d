"""Figures of a result, and of the dynamics of play. Each is a matplotlib ``Figure``."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
