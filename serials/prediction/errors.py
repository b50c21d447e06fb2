class PatternError(ValueError):
    """A pattern or an issue that cannot be predicted from. The message is for a librarian."""
