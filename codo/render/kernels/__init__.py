"""numba kernels for drawing. Reach them through `codo.support.native.Kernel`; only `layout` is free of numba."""
