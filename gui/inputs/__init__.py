"""The left side of the window: the `sidebar`, which holds the study's list and the form."""
