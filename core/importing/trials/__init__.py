"""A table of trials → an analysis for each trial."""

from core.importing.trials.choices import Columns
from core.importing.trials.column_names import Layout, layouts
from core.importing.trials.trial_table import MAX_TRIALS, Trials, name_column, needs, read_trials, trials

__all__ = ["MAX_TRIALS", "Columns", "Layout", "Trials", "layouts", "name_column", "needs", "read_trials", "trials"]
