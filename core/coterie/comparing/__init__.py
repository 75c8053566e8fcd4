"""Runs a grid of pipelines: shared stages once, in other processes, resumably."""
