"""What programs read, and what is stored, is English whoever asks for it."""

from contextlib import AbstractContextManager

from django.conf import settings
from django.utils import translation


def english() -> AbstractContextManager[None]:
    return translation.override(settings.LANGUAGE_CODE)
