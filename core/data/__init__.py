"""Files and typed text in: readers, tabulation and the study file. Internal to the application."""
