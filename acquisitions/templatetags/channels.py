"""Lets templates ask about a letter's channel."""

from django import template

from acquisitions.channels import Sending, channel_named
from acquisitions.models import Letter, Vendor

register = template.Library()


@register.filter
def sending(record: Letter | Vendor) -> Sending:
    """Lets a template ask how a letter is sent."""
    return channel_named(record.channel)
