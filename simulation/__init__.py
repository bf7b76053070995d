"""Load a game, play it, and study the result.

Names are imported on first use, from the list in ``__init__.pyi``, so the command line starts fast.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
