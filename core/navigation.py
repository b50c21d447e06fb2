"""The main navigation and the tabs under it. They name routes, so they may reach across apps."""

from functools import cache
from typing import Any

from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.translation import gettext_lazy as _

from .access import has_role

SECTIONS = {
    _("Home"): {"home": _("Home")},
    _("Check in"): {
        "desk": _("Desk"),
        "pieces": _("All issues"),
        "action_dates": _("Action dates"),
        "labels": _("Labels"),
        "issues_to_compare": _("Issues to compare"),
    },
    _("Subscriptions"): {
        "subscriptions": _("Subscriptions"),
        "titles": _("Titles"),
        "renewals": _("Renewals"),
        "patterns_to_review": _("Patterns to review"),
    },
    _("Claims"): {
        "claim_run": _("Claim run"),
        "late": _("Late issues"),
        "claims": _("Claims made"),
        "letters": _("Outbox"),
        "edi_replies": _("EDI replies"),
        "scorecards": _("Vendor scorecard"),
    },
    _("Orders"): {
        "orders": _("Orders"),
        "late_orders": _("Late orders"),
        "order_claims": _("Order claims"),
        "vendors": _("Vendors"),
        "invoices": _("Invoices"),
        "budgets": _("Budgets"),
    },
    _("Routing"): {
        "rounds": _("On their way"),
        "overdue": _("Overdue"),
        "routing_lists": _("Routing lists"),
        "readers": _("Readers"),
    },
    _("Collection"): {
        "pull_list": _("Pull list"),
        "ready_to_bind": _("Ready to bind"),
        "bindery": _("At the bindery"),
        "uses": _("Reshelving"),
        "renewal_review": _("Renewal review"),
        "statistics": _("Statistics"),
    },
    _("Log"): {"messages": _("Messages"), "messages_to_come": _("To come"), "log": _("Whole log")},
    _("Set-up"): {
        "library": _("Library"),
        "branches": _("Branches"),
        "staff": _("Staff"),
        "api_keys": _("API keys"),
        "holidays": _("Holidays"),
        "letter_formats": _("Letter formats"),
        "reader_mails": _("Mails to readers"),
        "stock_replies": _("Stock replies"),
        "reply_codes": _("Reply codes"),
        "log_types": _("Log types"),
        "imports": _("Import and export"),
        "upkeep": _("Upkeep"),
    },
}


@cache
def _target(route: str) -> tuple[str, tuple[str, ...]]:
    url = reverse(route)
    return url, resolve(url).func.roles  # type: ignore[attr-defined]


def _allowed_tabs(routes: dict[str, Any]) -> list[dict[str, Any]]:
    tabs = []
    for route, label in routes.items():
        url, roles = _target(route)
        if has_role(roles):
            tabs.append({"url": url, "label": label, "route": route})
    return tabs


def navigation(request: HttpRequest) -> dict[str, Any]:
    """A page belongs to the tab whose URL is the longest start of its own."""
    sections: list[dict[str, Any]] = []
    for label, routes in SECTIONS.items():
        tabs = _allowed_tabs(routes)
        if tabs:
            first_route = next(iter(routes))
            sections.append({**tabs[0], "label": label, "tabs": tabs, "slot": f"count_{first_route}"})
    here = None
    here_tab = None
    longest = 0
    for section in sections:
        for tab in section["tabs"]:
            if request.path.startswith(tab["url"]) and len(tab["url"]) > longest:
                here = section
                here_tab = tab
                longest = len(tab["url"])
    return {"sections": sections, "here_section": here, "here_tab": here_tab}
