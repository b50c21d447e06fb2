"""Records a bulk action, and undoes it."""

from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from collection.models import Deed
from core.access import lock
from core.actor import current_actor
from core.errors import Refusal
from core.phrases import in_english

UNDOERS: dict[str, Callable[[Any], object]] = {}
"""By kind. Each is a service that checks the role, and gets what its deed noted. `registries.py` fills this."""


def note_deed(kind: str, summary: str, before: Any) -> Deed:
    return Deed.objects.create(kind=kind, user_name=current_actor().name, summary=in_english(summary), before=before)


def last_deed(*kinds: str) -> Deed | None:
    own = Deed.objects.filter(kind__in=kinds, user_name=current_actor().name, undone=False)
    return own.defer("before").order_by("pk").last()


def undo_deed(deed_id: int) -> Deed:
    with transaction.atomic():
        deed = lock(Deed.objects.all(), [deed_id])[0]
        if deed.undone:
            raise Refusal(_("That has been undone already."))
        UNDOERS[deed.kind](deed.before)
        deed.undone = True
        deed.save(update_fields=["undone"])
    return deed
