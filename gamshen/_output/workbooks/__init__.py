"""The workbooks that gamshen writes: the template and the result."""
