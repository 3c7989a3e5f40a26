"""Case workbooks: reading them as people type them, and writing them to be edited."""
