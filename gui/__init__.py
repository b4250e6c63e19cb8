"""The window. Qt only: every number comes from `core`, and every sentence about one from `core.report`.

`app` starts `window`, which has the menus, the status bar, and the saving and exporting of the study beside it. It lays
out `inputs` and `results`, and opens `importing` and `help`. All of them draw with `blocks`, and rest on `support`.
"""
