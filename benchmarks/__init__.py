"""Speed and memory against the targets in docs/performance.md."""
