"""What mlarm raises, and warns of."""


class InputError(ValueError):
    """A config or a file is wrong. The message names the place and the cause."""


class RunFailure(RuntimeError):
    """A run cannot go on. Its file holds the frames up to then."""


class AccuracyWarning(UserWarning):
    """A result may be less accurate than was asked for."""
