"""What an import found, for the dialog and the command line: a module for each way in."""
