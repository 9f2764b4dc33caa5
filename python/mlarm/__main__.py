"""`python -m mlarm` is the `mlarm` command."""

from mlarm.command import main

main()
