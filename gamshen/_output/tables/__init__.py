"""The tables that the workbook, the terminal and the DataFrames share."""
