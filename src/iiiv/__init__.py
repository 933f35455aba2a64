"""An open CALPHAD database for the III-V semiconductors, and the tools that prove and refit it.

The names in `__init__.pyi` are the public interface; the subpackages are not. Everything is in K,
Pa, J and mol. Each function is imported on first use, since pycalphad takes seconds to load.
"""

import lazy_loader

from iiiv.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
