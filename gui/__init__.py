"""The window. Qt only: every number comes from `core`, and every sentence about one from `core.report`."""
