# The program and the benchmarks.
