"""A stand-in for the German catalogue that puts each message in ‹ ›, so that a test can tell what was translated."""

import polib

from serialdesk.translations.extracting import catalogue_path
from tests.samples import ROOT

MARK = "‹"


def write_catalogue(folder):
    catalogue = polib.pofile(str(catalogue_path(ROOT, "de")))
    for entry in catalogue:
        entry.flags = []
        if entry.msgid_plural:
            entry.msgstr_plural = {0: f"‹{entry.msgid}›", 1: f"‹{entry.msgid_plural}›"}
        elif entry.msgctxt not in ("on a letter", "on a cover"):
            entry.msgstr = f"‹{entry.msgid}›"
    target = catalogue_path(folder, "de").with_suffix(".mo")
    target.parent.mkdir(parents=True)
    catalogue.save_as_mofile(str(target))
    return folder / "locale"
