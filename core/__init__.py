"""Estimation, without Qt. The names in `__all__` are the public interface."""

from core._errors import Cancelled, InputError, OutOfReach
from core._least_squares import LeastSquares, least_squares
from core._likelihood import log_likelihood, most_probable_matrix
from core._maximum_likelihood import MaximumLikelihood, maximum_likelihood
from core._progress import Progress
from core._settings import Settings
from core._trial import Matrix, Range, Trial, Types
from core._version import __version__

__all__ = [
    "Cancelled",
    "InputError",
    "LeastSquares",
    "Matrix",
    "MaximumLikelihood",
    "OutOfReach",
    "Progress",
    "Range",
    "Settings",
    "Trial",
    "Types",
    "__version__",
    "least_squares",
    "log_likelihood",
    "maximum_likelihood",
    "most_probable_matrix",
]
