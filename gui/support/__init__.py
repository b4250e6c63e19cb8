"""What every part of the window uses: style, labels, fields, file dialogs, preferences, workers and start-up."""
