"""The pages on which a sign-in ends when it does not succeed."""

import logging

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from .configuration import configured
from .services import Person


def _stopped(request: HttpRequest, status: int, title: str, why: str, next_url: str = "") -> HttpResponse:
    return render(request, "signon/stopped.html", {"title": title, "why": why, "next": next_url}, status=status)


def not_admitted(request: HttpRequest, person: Person, next_url: str) -> HttpResponse:
    why = _(
        "{provider} knows you as {person}, but no account in Serialdesk is open to you. "
        "Ask an administrator of Serialdesk, who can see the reason in the log."
    ).format(provider=configured().name, person=person.email or person.subject)
    return _stopped(request, 403, _("You have no access"), why, next_url)


def cancelled(request: HttpRequest, next_url: str) -> HttpResponse:
    why = _("The sign-in was cancelled or refused at {provider}.").format(provider=configured().name)
    return _stopped(request, 403, _("You were not signed in"), why, next_url)


def expired(request: HttpRequest) -> HttpResponse:
    why = _("This sign-in took too long, was used already, or was begun in another browser. Please start again.")
    return _stopped(request, 400, _("You were not signed in"), why)


def provider_failed(request: HttpRequest, fault: object, next_url: str) -> HttpResponse:
    logging.getLogger(__name__).error("Single sign-on at %s failed: %.500r", configured().issuer, fault)
    why = _(
        "{provider} cannot be reached, or gave an answer that cannot be used. Try again in a few minutes. "
        "If this goes on, tell an administrator: the server's own log has the details."
    ).format(provider=configured().name)
    return _stopped(request, 503, _("Single sign-on is not working"), why, next_url)
