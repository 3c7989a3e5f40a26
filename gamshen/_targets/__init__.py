"""What no design can beat, and why a case may have none: all found before any search."""
