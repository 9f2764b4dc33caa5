"""Reads the run files of mlarm, and draws them."""
