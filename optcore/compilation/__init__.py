"""The cache of compiled kernels, behind `optcore.jit`."""
