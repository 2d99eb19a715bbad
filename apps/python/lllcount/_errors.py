"""What the package raises, besides TypeError, MemoryError and whatever a callback raises."""

import re


class Error(Exception):
    """The base of every error of the package."""


class InvalidArgument(Error, ValueError):
    """An argument is out of range, inconsistent or past a limit. The call has changed nothing."""


class InputError(Error, ValueError):
    """Input is unreadable, malformed, unsupported or past a limit. The message is "SOURCE:LINE: cause"."""

    line: int | None
    """The line at fault, from 1, if there is one."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line or None


class Interrupted(Error):
    """The time limit ended a call that has no partial result to return."""


class InputWarning(UserWarning):
    """Input was read, but perhaps not as its author meant it."""


def renumbered(message: str) -> InvalidArgument:
    """The error for a message of the C++ library, which numbers variables from 0."""
    return InvalidArgument(re.sub(r"(?<=\bvariable )\d+", lambda number: str(int(number[0]) + 1), message))
