"""The error that every reader and writer of a format raises."""


class FormatError(ValueError):
    """A file or a value that cannot be read. The message is for a librarian."""

    def __init__(self, message: str, line: int = 0) -> None:
        super().__init__(message)
        self.line = line
