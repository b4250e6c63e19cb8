"""What the Help menu opens: the `manual`, the `verify_dialog` and `about`."""
