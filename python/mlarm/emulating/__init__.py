"""The parts of `mlarm.emulate`."""
