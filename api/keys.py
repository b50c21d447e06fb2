"""Making, finding and revoking API keys."""

import hashlib
import secrets
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import lock
from core.errors import Refusal
from core.rights import needs
from core.services.accounts import report_use

from .models import ApiKey

_PREFIX = "sd_"
_OPENING = 9


def _digest(secret: str) -> str:
    """A key is 256 random bits, so it needs no slow hash as a password does."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@needs()
@transaction.atomic
def make_key(key: ApiKey) -> str:
    """Stores the key and gives its secret, which is kept nowhere."""
    if not key.user.is_active:
        raise Refusal(_("The account of {name} is disabled.").format(name=key.user), "user")
    if key.expired:
        raise Refusal(_("That day has passed."), "last_day")
    secret = _PREFIX + secrets.token_urlsafe(32)
    key.opening = secret[:_OPENING]
    key.digest = _digest(secret)
    key.save()
    if key.writes:
        what = _("The API key {key}, which may make changes, was made for {name}")
    else:
        what = _("The read-only API key {key} was made for {name}")
    report_use(what.format(key=key, name=key.user))
    return secret


@needs()
@transaction.atomic
def revoke_keys(key_ids: Sequence[int]) -> int:
    keys = lock(ApiKey.objects.select_related("user"), key_ids)
    keys = [key for key in keys if not key.revoked]
    for key in keys:
        key.revoked = True
        key.save(update_fields=["revoked"])
        report_use(_("The API key {key} of {name} was revoked").format(key=key, name=key.user))
    return len(keys)


def working_key(secret: str) -> ApiKey | None:
    """Also notes the day of use. That is one write a day, so reading does not queue behind the desk."""
    key = ApiKey.objects.select_related("user__staff").filter(digest=_digest(secret)).first()
    if not key or not key.works:
        return None
    today = timezone.localdate()
    if key.last_used != today:
        ApiKey.objects.filter(pk=key.pk).update(last_used=today)
    return key
