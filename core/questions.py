"""How a service asks when only a person can decide."""

import zlib
from collections.abc import Callable, Mapping

from .errors import Refusal, Text

ANSWER_PREFIX = "answer_"


class Question(Refusal):
    """A choice that a service needs. A page shows it and calls the service again with the answer."""

    def __init__(self, message: Text, choices: Mapping[str, Text], unattended: str = "") -> None:
        """The first choice is the usual one. `unattended` is for scripts, where it differs."""
        super().__init__(message)
        self.choices = dict(choices)
        self.usual = next(iter(choices))
        self.unattended = unattended or self.usual

    @property
    def name(self) -> str:
        """Follows the wording, so that an answer does not outlive a change to what was typed."""
        return f"{ANSWER_PREFIX}{zlib.crc32(str(self).encode())}"


Ask = Callable[[Question], str]


def nobody_to_ask(question: Question) -> str:
    return question.unattended


def answers_in(data: Mapping[str, object]) -> Ask:
    """Answers from a submitted form. A question that it does not answer is raised, for the page to show."""

    def ask(question: Question) -> str:
        answer = str(data.get(question.name, ""))
        if answer not in question.choices:
            raise question
        return answer

    return ask
