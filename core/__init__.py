"""Estimation, without Qt. The names in `__all__` are the public interface; `core.data` and `core.report` are not."""

from core._analysis import METHODS, Results, Unavailable, analyze
from core._bootstrap import Bootstrap, bootstrap
from core._bounds import Bounds, ExactTest, bounds
from core._credible_set import credible_set
from core._effects import Effect, Effects, effects
from core._errors import Cancelled, InputError, OutOfReach
from core._frechet_line import FrechetLine, frechet_line
from core._least_squares import LeastSquares, least_squares
from core._likelihood import log_likelihood, most_probable_matrix
from core._maximum_likelihood import MaximumLikelihood, maximum_likelihood
from core._monte_carlo import MonteCarlo, monte_carlo
from core._posterior import CredibleSet, Marginal
from core._progress import Progress
from core._recovery import Recovery, recovery
from core._settings import Settings
from core._stability import Change, Stability, stability
from core._trial import Matrix, Range, Trial, Types
from core._version import __version__

__all__ = [
    "METHODS",
    "Bootstrap",
    "Bounds",
    "Cancelled",
    "Change",
    "CredibleSet",
    "Effect",
    "Effects",
    "ExactTest",
    "FrechetLine",
    "InputError",
    "LeastSquares",
    "Marginal",
    "Matrix",
    "MaximumLikelihood",
    "MonteCarlo",
    "OutOfReach",
    "Progress",
    "Range",
    "Recovery",
    "Results",
    "Settings",
    "Stability",
    "Trial",
    "Types",
    "Unavailable",
    "__version__",
    "analyze",
    "bootstrap",
    "bounds",
    "credible_set",
    "effects",
    "frechet_line",
    "least_squares",
    "log_likelihood",
    "maximum_likelihood",
    "monte_carlo",
    "most_probable_matrix",
    "recovery",
    "stability",
]
