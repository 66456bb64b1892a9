"""The six hybrids of the five papers, which docs/results/papers reruns."""
