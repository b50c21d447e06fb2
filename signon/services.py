"""Decides whose account a person from the provider may use, and keeps the links."""

from dataclasses import dataclass, replace

from allauth.socialaccount.models import SocialAccount
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.actor import acting_as, current_actor
from core.errors import Refusal
from core.rights import needs
from core.services.accounts import end_sign_ins, report_use
from formats.words import one_line


@dataclass(frozen=True)
class Person:
    """As the provider describes them."""

    issuer: str
    subject: str
    email: str = ""
    verified: bool = False

    def __str__(self) -> str:
        return one_line(f"{self.email[:254]} ({self.subject})" if self.email else self.subject)


class NotAdmitted(Exception):
    """Gives the reason, for the log. The person is not told it, since it speaks of others' accounts."""


def links_of(user: User) -> QuerySet:
    return SocialAccount.objects.filter(user=user)


def admit(person: Person) -> User | None:
    """The person's account, or None after logging why they have none. It never makes an account."""
    try:
        return _account_of(person)
    except NotAdmitted as reason:
        report_use(_("Single sign-on refused {person}: {reason}").format(person=person, reason=reason))
        return None


@transaction.atomic
def _account_of(person: Person) -> User:
    own_link = SocialAccount.objects.filter(provider=person.issuer, uid=person.subject)
    link = own_link.first()
    user = link.user if link else _account_by_email(person)
    if not user.is_active:
        raise NotAdmitted(_("{name} may not sign in").format(name=user))
    if own_link.filter(user=user).exists():  # asked again, since another tab may have linked it meanwhile
        return user
    if links_of(user).exists():
        raise NotAdmitted(_("{name} has that e-mail address, but is linked to someone else").format(name=user))
    SocialAccount.objects.create(user=user, provider=person.issuer, uid=person.subject)
    with acting_as(replace(current_actor(), name=user.get_username(), user_id=user.pk)):
        report_use(_("{name} was linked to {person} for single sign-on").format(name=user, person=person))
    return user


def _account_by_email(person: Person) -> User:
    if not person.email:
        raise NotAdmitted(_("the provider gave no e-mail address"))
    if not person.verified:
        raise NotAdmitted(_("the provider does not say that the e-mail address is verified"))
    alike = User.objects.filter(email__iexact=person.email).order_by("pk").select_for_update(no_key=True)
    # Bytes fold only A to Z. PostgreSQL would also take a dotless ı for an i, and that is another person's address.
    users = [user for user in alike if user.email.encode().lower() == person.email.encode().lower()]
    if not users:
        raise NotAdmitted(_("no account has that e-mail address"))
    if len(users) > 1:
        raise NotAdmitted(_("several accounts have that e-mail address"))
    return users[0]


@needs()
@transaction.atomic
def unlink(user: User) -> None:
    if not links_of(user).delete()[0]:
        raise Refusal(_("{name} is not linked.").format(name=user))
    if user.pk != current_actor().user_id:
        end_sign_ins(user)  # the wrong person may have been linked
    report_use(_("{name} was unlinked from single sign-on").format(name=user))
