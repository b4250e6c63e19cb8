"""Results out: wording, tables, figures and documents. Internal to the application."""
