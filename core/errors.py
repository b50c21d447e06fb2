"""The error that staff see when something cannot be done."""

from django.utils.functional import Promise

Text = str | Promise


class Refusal(Exception):
    """Something that cannot be done, said in a librarian's words. `field` names the input at fault."""

    def __init__(self, message: Text, field: str | None = None) -> None:
        super().__init__(str(message))
        self.field = field
