"""What is said: each sentence, table and figure, defined once as `blocks` for `core.writers` and the window to draw.

`sections` turns results into blocks, and `document` puts them in the order of a report. `imports` says what an import
found. `json_record` and `csv_columns` give the results to programs. `leading` says which range leads, and `findings`
what it shows. `wording`, `vocabulary`, `method_text`, `numbers` and `theme` are the words and looks that all of them
share. Every module is offered by its name, so that a front end loads only what it shows.
"""
