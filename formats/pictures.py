"""Reads a picture that a user has chosen, and gives it back as a small PNG."""

import io
from typing import NamedTuple

from .errors import FormatError
from .translation import gettext as _

_KINDS = ("PNG", "JPEG", "GIF", "WEBP")
_MOST_PIXELS = 25_000_000


class Picture(NamedTuple):
    png: bytes
    width: int
    height: int


def read_picture(data: bytes, largest: tuple[int, int]) -> Picture:
    """Upright, and scaled down to fit the largest width and height."""
    from PIL import Image, ImageOps

    too_large = FormatError(_("The picture has over 25 million pixels. Save a smaller copy."))
    try:
        opened = Image.open(io.BytesIO(data), formats=_KINDS)
        if opened.width * opened.height > _MOST_PIXELS:
            raise too_large
        image = ImageOps.exif_transpose(opened).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError) as error:
        raise FormatError(_("That is not a whole PNG, JPEG, GIF or WebP picture.")) from error
    image.thumbnail(largest)
    output = io.BytesIO()
    image.save(output, "PNG")
    return Picture(output.getvalue(), image.width, image.height)
