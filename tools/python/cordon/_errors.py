"""What can go wrong."""


class InputError(ValueError):
    """The input was refused. `place` is a file, a table or the path of a key; `line` may be 0."""

    __module__ = "cordon"
    place = cause = remedy = ""
    line = column = 0


class RunError(RuntimeError):
    """The input was sound, but a plugin, the disk or the memory failed."""

    __module__ = "cordon"


class CordonWarning(UserWarning):
    """A result may not be what was meant."""

    __module__ = "cordon"


def refusal(place: str, cause: str, remedy: str) -> InputError:
    error = InputError(f"{place}: {cause}\n  {remedy}")
    error.place, error.cause, error.remedy = place, cause, remedy
    return error
