"""Which products to carry and how many of each, when shoppers take the nearest one in stock.

The public names are listed in ``__init__.pyi``. They load on first use, so the command line starts at once.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
