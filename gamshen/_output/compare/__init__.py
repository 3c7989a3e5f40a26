"""What `compare` prints, draws and writes."""
