"""What a study of flexibility shows: tables, terminal text, JSON, pictures and a workbook."""
