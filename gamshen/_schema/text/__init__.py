"""Words, numerals and units as people type them. Every step of the reader compares text by these rules."""
