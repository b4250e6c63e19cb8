"""How blocks are drawn. Nothing here words a result.

It offers five modules, which a front end loads as it needs them: `report_file` (PDF, HTML and Word), `pictures`,
`spreadsheet`, `csv_files` and `terminal`, with `fonts` for the warning of missing letters. The rest serve those.
"""
