"""Fuzzy genetic algorithms for DEAP at compiled speed.

The public names are listed in `__init__.pyi`. Each is imported on first use, so that the command line can
answer `--help` without loading NumPy or Numba.
"""

import lazy_loader

__version__ = "0.2.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
