"""How numba is made to compile the kernels quickly. Nothing here knows about heat exchangers."""
