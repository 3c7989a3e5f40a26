"""A study as the user reads it: tables, the result workbook, the JSON and the terminal text."""
