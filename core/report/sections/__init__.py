"""Results → blocks, a section a module.

Each `*_charts` and `*_tables` serves its own section alone. `gaps`, `axes` and the `forest` plot are shared.

A new report section is a module here. `core.report.document` gives it its place in the reports and the terminal, and
`gui.results.panel` its place in a tab.
"""
