"""Plans, which are networks as the kernels store them: making them, changing them, and turning them into networks."""
