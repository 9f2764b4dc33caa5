"""The parts of `mlarm.sweep`."""
