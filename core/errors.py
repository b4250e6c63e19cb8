"""The three ways in which a computation ends without a result."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause; `field` names the input, where there is one."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class OutOfReach(Exception):
    """A valid table that a method cannot finish. The message states the method's limit."""


class Cancelled(Exception):
    """Raise this from a progress callback to stop the computation that called it."""
