"""How stored uploads follow the erasing of a reader."""

from django.dispatch import receiver

from routing import signals
from routing.events import ReaderErased

from .models import ImportJob

_WITH_READERS = ("readers", "memberships", "aleph")


def _names_them(job: ImportJob, words: list[str]) -> bool:
    text = f"{bytes(job.content).decode(errors='ignore')} {job.rejects} {job.result}".casefold()
    return any(word.casefold() in text for word in words)


@receiver(signals.readers_erased)
def _drop_uploads(events: list[ReaderErased], **rest: object) -> None:
    """A workbook or a zip cannot be searched as it is, so every upload of a kind that holds readers goes."""
    ImportJob.objects.filter(kind__in=_WITH_READERS).delete()
    words = [word for event in events for word in event.known_as]
    ImportJob.objects.filter(
        pk__in=[job.pk for job in ImportJob.objects.iterator(1) if _names_them(job, words)]
    ).delete()
