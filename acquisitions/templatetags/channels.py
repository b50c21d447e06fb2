"""Lets templates ask about a letter's channel and its lines."""

from django import template

from acquisitions.channels import Sending, channel_named
from acquisitions.letter_content import ClaimContent
from acquisitions.letter_table import Table, table_of
from acquisitions.models import Letter, Vendor

register = template.Library()
MOST_LINES = 200


@register.filter
def sending(record: Letter | Vendor) -> Sending:
    """Lets a template ask how a letter is sent."""
    return channel_named(record.channel)


@register.filter
def table(content: ClaimContent) -> Table:
    """A letter's first lines, as its PDF has them."""
    return table_of(content, MOST_LINES)
