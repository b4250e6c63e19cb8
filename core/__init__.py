"""Estimation, without Qt. The names in `__all__` are the public interface."""

from core._errors import Cancelled, InputError, OutOfReach
from core._progress import Progress
from core._settings import Settings
from core._trial import Matrix, Trial, Types
from core._version import __version__

__all__ = ["Cancelled", "InputError", "Matrix", "OutOfReach", "Progress", "Settings", "Trial", "Types", "__version__"]
