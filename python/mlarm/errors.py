"""What mlarm raises, and warns of."""

from typing import Any


class InputError(ValueError):
    """A config or a file is wrong. The message names the place and the cause."""


class RunFailure(RuntimeError):
    """A run cannot go on. Its file holds the frames up to then."""


class AccuracyError(RunFailure):
    """A `strict` run has warned, or its verdict has failed. Its file is complete.

    If `simulate` raised it, `run` is the `Run` that it would have returned.
    """

    run: Any = None


class AccuracyWarning(UserWarning):
    """A result may be less accurate than was asked for."""
