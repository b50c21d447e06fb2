"""The files of letters, each made by its channel."""

from collections import defaultdict

from acquisitions.channels import channel_named
from acquisitions.documents import letters_pdf as letters_pdf
from acquisitions.models import Letter
from core.progress import Progress, part_of, untold


def letter_file(letter: Letter) -> tuple[str, bytes, str]:
    """The name, bytes and media type of what goes to the vendor."""
    return channel_named(letter.channel).file(letter)


def prove_letters(letters: list[Letter], progress: Progress = untold) -> None:
    """Make every file once, so that no claim stands on a letter that cannot be made."""
    by_channel = defaultdict(list)
    for letter in letters:
        by_channel[letter.channel].append(letter)
    done = 0
    for code, own in by_channel.items():
        channel_named(code).prove_in_sight(
            own, part_of(progress, done / len(letters), (done + len(own)) / len(letters))
        )
        done += len(own)
