# Binder builds on one processor and runs on another, and Numba keys its cache by processor.
# Naming a common one (any with AVX2) lets every session use the kernels compiled in the build.
export NUMBA_CPU_NAME=x86-64-v3
export NUMBA_CPU_FEATURES=""
