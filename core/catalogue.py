"""Asks the library's catalogue for an ISSN, by SRU, at the one address that an administrator has set."""

import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import HTTPError, URLError
from urllib.parse import parse_qsl, urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, build_opener

from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.limits import MEGABYTE
from formats.sru import Hit, read_answer

from .models import Library

SECONDS = 5.0
MOST_BYTES = 2 * MEGABYTE
MOST_RECORDS = 5


class _StayHere(HTTPRedirectHandler):
    def redirect_request(self, *arguments: object) -> None:
        """A redirect could lead anywhere, so it counts as an error."""


def _search_url(library: Library, issn: str) -> str:
    """The address may have parameters of its own, such as a key or another version."""
    address = urlsplit(library.catalogue_url)
    query = {
        "version": "1.2" if library.catalogue_index.startswith("alma.") else "1.1",
        **dict(parse_qsl(address.query)),
        "operation": "searchRetrieve",
        "query": f'{library.catalogue_index or "bath.issn"}="{issn}"',
        "recordSchema": library.catalogue_schema or "marcxml",
        "maximumRecords": MOST_RECORDS,
    }
    return address._replace(query=urlencode(query)).geturl()


def _download(url: str, deadline: float) -> bytes:
    answer = b""
    with build_opener(_StayHere).open(url, timeout=SECONDS) as response:
        while len(answer) <= MOST_BYTES and (part := response.read1(65536)):
            if time.monotonic() > deadline:
                raise TimeoutError
            answer += part
    return answer


def _answer_from(url: str) -> bytes:
    if urlsplit(url).scheme not in ("http", "https"):
        raise FormatError(_("Its address is not a web address."))
    # In a thread, because a socket's own time limit starts again with each byte and does not cover finding the host.
    worker = ThreadPoolExecutor(1)
    try:
        return worker.submit(_download, url, time.monotonic() + SECONDS).result(SECONDS)
    except TimeoutError:
        raise FormatError(_("It did not answer within {seconds:g} seconds.").format(seconds=SECONDS)) from None
    except HTTPError as error:
        raise FormatError(_("It answered with the status {status}.").format(status=error.code)) from error
    except (OSError, HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, URLError) else error
        raise FormatError(_("It cannot be reached: {cause}.").format(cause=cause)) from error
    finally:
        worker.shutdown(wait=False)


def look_up_issn(issn: str) -> list[Hit] | None:
    """None if no catalogue is set. A FormatError says why the catalogue gave no usable answer."""
    library = Library.current()
    if not library.catalogue_url:
        return None
    answer = _answer_from(_search_url(library, issn))
    if len(answer) > MOST_BYTES:
        raise FormatError(_("Its answer is larger than {size} MB.").format(size=MOST_BYTES // MEGABYTE))
    with TemporaryDirectory() as folder:
        path = Path(folder, "answer.xml")
        path.write_bytes(answer)
        return read_answer(path)[:MOST_RECORDS]
