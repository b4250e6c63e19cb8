"""A widget for each kind of `core.report` block, the `page` that scrolls them, and the `actions` that copy them."""
