"""The library's settings, its small tables and its staff."""

from collections.abc import Iterable

from django.contrib.auth.models import User
from django.db import models, transaction
from django.utils.translation import gettext as _

from core import signals
from core.access import Role
from core.actor import current_actor
from core.changes import changed_fields, describe_changes
from core.errors import Refusal
from core.events import FieldsChanged, SetupChanged, announce
from core.models import Branch, Library, Staff
from core.phrases import joined
from core.rights import needs

from .accounts import end_sign_ins, report_use


def save_and_compare(record: models.Model) -> FieldsChanged | None:
    """Save a record, and tell what changed if it is not new."""
    old = type(record)._default_manager.filter(pk=record.pk).first() if record.pk else None
    record.save()
    if not old:
        return None
    fields = changed_fields(old, record)
    if not fields:
        return None
    return FieldsChanged(record, old=old, fields=fields, changes=describe_changes(old, record, fields))


@needs()
@transaction.atomic
def save_library(library: Library) -> None:
    if library.logo and not library.logo.pk:
        library.logo.save()
    event = save_and_compare(library)
    if event:
        announce(signals.library_changed, [event])


@needs()
@transaction.atomic
def save_setting(record: models.Model) -> None:
    """For a row of a set-up table: a branch, a log type, a letter format."""
    new = record._state.adding
    event = save_and_compare(record)
    if new or event:
        _announce(record, event.changes if event else _("added"))


@needs()
@transaction.atomic
def remove_setting(record: models.Model) -> None:
    if getattr(record, "built_in", False):
        raise Refusal(_("“{name}” is part of Serialdesk, so it stays.").format(name=record))
    _announce(record, _("removed"))
    try:
        record.delete()
    except models.ProtectedError:
        raise Refusal(_("“{name}” is in use, so it stays.").format(name=record)) from None


def _announce(record: models.Model, changes: str) -> None:
    announce(signals.setup_changed, [SetupChanged(None, kind=record._meta.verbose_name, name=record, changes=changes)])


@needs()
@transaction.atomic
def save_staff(user: User, roles: list[str], branches: Iterable[Branch] = ()) -> None:
    administrator = Role.ADMINISTRATOR in roles
    branches = list(branches)
    if user.pk and user.pk == current_actor().user_id and not (administrator and user.is_active):
        raise Refusal(_("You cannot take away your own rights. Ask another administrator."))
    if administrator and branches:
        raise Refusal(
            _("An administrator works for every branch. Clear the branches, or choose other roles."), "branches"
        )
    has_new_password = User.objects.filter(pk=user.pk or 0).exclude(password=user.password).exists()
    before = _rights_in_words(user.pk)
    has_new_address = User.objects.filter(pk=user.pk or 0).exclude(email=user.email).exists()
    user.is_superuser = administrator
    user.save()
    if has_new_password:
        report_use(_("An administrator set a new password for {name}").format(name=user))
    if not user.is_active:
        end_sign_ins(user)
    staff = Staff.objects.update_or_create(user=user, defaults={"roles": roles, "limited": bool(branches)})[0]
    staff.branches.set(branches)
    now = _rights_in_words(user.pk)
    said = joined(" → ", [before, now]) if before and before != now else now
    _announce(user, said + _("; new e-mail address") if has_new_address else said)


def _rights_in_words(user_id: int | None) -> str:
    staff = Staff.objects.filter(user=user_id or 0).select_related("user").first()
    if not staff:
        return ""
    where = ", ".join(map(str, staff.branches.all())) or _("every branch")
    return f"{', '.join(staff.roles)} (" + where + ")" if staff.user.is_active else _("may not sign in")
