"""The data and the physics. Nothing here reads, writes or solves."""
