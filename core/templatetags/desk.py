"""Tags that every template has."""

from datetime import date
from typing import Any

from django import template
from django.contrib.messages.storage.base import Message
from django.db.models import Model
from django.template.context import RequestContext
from django.utils.formats import date_format, localize, number_format
from django.utils.html import conditional_escape, format_html, format_html_join
from django.utils.safestring import SafeData, mark_safe
from django.utils.timezone import template_localtime  # type: ignore[attr-defined]
from django.utils.translation import ngettext

from core import icons, tables
from core.access import url_if_allowed
from core.changes import label_of_field, shown_value
from core.counts import MOST_COUNTED
from core.issue_names import label_in_words, shown_name, with_labels_in_words
from core.languages import LANGUAGES, active_language
from core.panels import PANELS
from core.phrases import recognised

register = template.Library()


@register.simple_tag
def allowed(route: str, *arguments: Any) -> str:
    """The route's URL, or nothing if the user's role does not open it."""
    return url_if_allowed(route, arguments)


@register.simple_tag
def link(label: str, route: str, *arguments: Any, style: str = "button", query: str = "") -> str:
    url = url_if_allowed(route, arguments)
    if not url:
        return ""
    query_string = f"?{query}" if query else ""
    return format_html('<a class="{}" href="{}{}">{}</a>', style, url, query_string, label)


@register.simple_tag(takes_context=True)
def button(
    context: RequestContext, label: str, route: str, *arguments: Any, style: str = "", key: str = "", **fields: Any
) -> str:
    """A form of one button. Other keyword arguments become its hidden fields."""
    url = url_if_allowed(route, arguments)
    if not url:
        return ""
    focus = mark_safe(" autofocus" if fields.pop("focus", False) else "")
    fields["csrfmiddlewaretoken"] = context["csrf_token"]
    hidden = format_html_join("", '<input type="hidden" name="{}" value="{}">', fields.items())
    shortcut = format_html(' aria-keyshortcuts="Alt+{}"', key) if key else focus
    if key:
        label = format_html("{} <kbd>Alt {}</kbd>", label, key)
    html = '<form class="inline" method="post" action="{}">{}<button class="{}"{}>{}</button></form>'
    return format_html(html, url, hidden, style, shortcut, label)


@register.filter
def linked(value: Any) -> str:
    if isinstance(value, Model) and hasattr(value, "get_absolute_url"):
        return format_html('<a href="{}"><bdi>{}</bdi></a>', value.get_absolute_url(), shown_name(value))
    return format_html("<bdi>{}</bdi>", "" if value is None else localize(template_localtime(shown_name(value))))


register.filter("named", shown_name)
register.filter("in_words", label_in_words)
register.filter("recognised", recognised)
register.simple_tag(icons.icon)


@register.filter
def worded(value: object) -> str:
    """Issues' labels in words. A message that was made as HTML, with a link, stays so."""
    text = value.message if isinstance(value, Message) else value
    in_words = with_labels_in_words(text)
    return mark_safe(in_words) if isinstance(text, SafeData) else in_words


@register.filter
def with_weekday(day: date) -> str:
    return f"{date_format(day, 'l')} {date_format(day, 'MONTH_DAY_FORMAT')}"


@register.simple_tag
def colon() -> str:
    return "\u00a0:" if active_language() == "fr" else ":"


@register.simple_tag
def languages() -> list[tuple[str, str, bool]]:
    """Each language's code and name, and whether the page is in it."""
    return [(code, name, code == active_language()) for code, name in LANGUAGES.items()]


@register.simple_tag
def facts(record: Model, names: str) -> str:
    """Terms and values for a <dl>, leaving out what is empty."""
    rows = []
    for name in names.split():
        value = shown_value(record, name)
        if value in (None, ""):
            continue
        if name.endswith("_days") and isinstance(value, int):
            value = ngettext("{count} day", "{count} days", abs(value)).format(count=value)
        rows.append((label_of_field(record, name), linked(value)))
    return format_html_join("", "<dt>{}</dt><dd>{}</dd>", rows)


@register.simple_tag(takes_context=True)
def panels(context: RequestContext, slot: str, record: Any = None) -> str:
    parts = []
    for _place, name, function in PANELS[slot]:
        extra = function(record)
        if extra is not None and context.template:
            with context.push(extra):
                parts.append(context.template.engine.get_template(name).render(context))
    return mark_safe("".join(parts))


@register.filter
def badge(standing: tuple[str, object]) -> str:
    return tables.badge(*standing)


@register.filter
def keys(value: int | list[int]) -> str:
    """Keys as a URL or a form wants them, whatever the locale does to numbers."""
    return ",".join(map(str, value)) if isinstance(value, list) else str(value or "")


@register.simple_tag
def table_rows(table: Any, tickable: object) -> str:
    """In Python, because a template is slow over a page of cells."""
    # A narrow screen has no room for the headings, so each cell carries its own.
    opening = '<td class="{}" data-heading="{}">'
    columns = [
        (column.name, format_html(opening, column.attrs["td"].get("class") or "", column.header))
        for column in table.columns
    ]
    tick = '<td class="pick"><input type="checkbox" name="ids" value="{}" aria-label="{}"></td>'
    rows = []
    for row in table.rows:
        box = format_html(tick, row.record.pk, shown_name(row.record)) if tickable else ""
        cells = "".join([f"{start}{conditional_escape(row.get_cell(name))}</td>" for name, start in columns])
        rows.append(f"<tr>{box}{cells}</tr>")
    return mark_safe("".join(rows))


@register.filter
def capped(count: int) -> str:
    return number_format(min(count, MOST_COUNTED), force_grouping=True) + ("+" if count > MOST_COUNTED else "")


@register.filter
def money(amount: Any, currency: str) -> str:
    return "" if amount in (None, "") else f"{number_format(round(amount, 2), 2, force_grouping=True)}\u00a0{currency}"


@register.filter
def barcode(text: str) -> str:
    """Code 128 as inline SVG, stretched to its box."""
    from barcode import Code128

    if not (text.isascii() and text.isprintable() and text):
        return ""
    bars = Code128(text).build()[0]
    path = "".join(f"M{x} 0h1v1h-1z" for x, bar in enumerate(bars, 10) if bar == "1")
    opening = '<svg class="bars" role="img" aria-label="{}" viewBox="0 0 {} 1" preserveAspectRatio="none">'
    return format_html(opening + '<path d="{}"/></svg>', text, len(bars) + 20, path)
