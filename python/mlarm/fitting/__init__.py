"""The parts of `mlarm.fit`."""
