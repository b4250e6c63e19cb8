"""A file or pasted text → analyses.

`readers` turns a file into a table, and is where a new file format goes. `participants` and `trials` count a table, and
`pasted` reads the clipboard. Each offers the names in its `__init__`. The modules here serve them all, and are offered
as they are: `table`, its `cells` and `levels`, the user's `reading` of a layout, the `mapping` that a study records,
and the dialog's `open_file`.
"""
