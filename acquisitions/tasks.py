"""Mail that a page has asked for leaves from the worker, so that no request waits for a mail server."""

from collections.abc import Iterable

from django_tasks import task

from core.actor import Actor, acting_as, current_actor

from .models import Letter
from .services.outbox import mail_letters


@task()
def mail_in_the_worker(letter_ids: list[int], name: str, workstation: str) -> None:
    """The page has checked the person's role. Their name is for the log.

    A failure is stored in English, and the letter's page translates it.
    """
    with acting_as(Actor(name, workstation)):
        mail_letters(letter_ids)


def post_letters(letters: Iterable[Letter]) -> int:
    """Hands the letters that wait to be mailed to the worker, and returns how many they are."""
    waiting = [letter.pk for letter in letters if letter.state == Letter.State.QUEUED]
    if waiting:
        actor = current_actor()
        mail_in_the_worker.enqueue(waiting, actor.name, actor.workstation)
    return len(waiting)
