"""Each module's `run` prints some tables of docs/performance.md."""
