"""The keys with which programs use the API."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models.base import LIBRARY_WIDE


class ApiKey(models.Model):
    branch_path = LIBRARY_WIDE

    name = models.CharField(_("used by"), max_length=100, help_text=_("The program or device that will hold the key."))
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.CASCADE,
        related_name="api_keys",
        verbose_name=_("acts as"),
        help_text=_("The key has this person's roles and branches, and the log names them."),
    )
    writes = models.BooleanField(_("may make changes"), default=False)
    last_day = models.DateField(_("valid until"), null=True, blank=True, help_text=_("If empty, until it is revoked."))
    opening = models.CharField(_("begins with"), max_length=12, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    made = models.DateField(_("made"), default=timezone.localdate, editable=False)
    last_used = models.DateField(_("last used"), null=True, editable=False)
    revoked = models.BooleanField(default=False, editable=False)

    class Meta:
        verbose_name = _("API key")

    def __str__(self) -> str:
        return f"{self.name} ({self.opening}…)"

    @property
    def expired(self) -> bool:
        return self.last_day is not None and self.last_day < timezone.localdate()

    @property
    def works(self) -> bool:
        return self.user.is_active and not self.revoked and not self.expired

    @property
    def standing(self) -> tuple[str, object]:
        if self.revoked:
            return "quiet", _("Revoked")
        if self.expired:
            return "quiet", _("Expired")
        if not self.user.is_active:
            return "quiet", _("Account disabled")
        return "good", _("Reads and writes") if self.writes else _("Read only")
