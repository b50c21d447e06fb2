import shutil
from pathlib import Path
from typing import Any

import polib
from django.conf import settings
from django.core.management.base import CommandParser

from core.commands import Command as BaseCommand
from core.commands import Outcome
from core.errors import Refusal
from serialdesk.translations.checking import faults_of
from serialdesk.translations.extracting import PLURAL_FORMS, catalogue_path, extract, merged


class Command(BaseCommand):
    help = "For developers: find the messages in the source, and merge them into the catalogues in locale/."
    writes = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--take", type=Path, metavar="FOLDER", help="fill what is untranslated from de.po, es.po and fr.po there"
        )

    def run(self, **options: Any) -> Outcome:
        root = settings.ASSETS
        if not settings.IN_A_CHECKOUT or not shutil.which("xgettext"):
            raise Refusal("This needs a checkout of Serialdesk, and GNU gettext.")
        if options["take"] and not options["take"].is_dir():
            raise Refusal(f"{options['take']} is not a folder.")
        messages = extract(root)
        faults = {}
        for language in PLURAL_FORMS:
            path = catalogue_path(root, language)
            offered = [path, options["take"] / f"{language}.po"] if options["take"] else [path]
            try:
                catalogue = merged(messages, language, *(polib.pofile(str(one)) for one in offered if one.exists()))
            except OSError as error:
                raise Refusal(str(error)) from error
            catalogue.save(str(path), newline="\n")
            faults[language] = list(faults_of(catalogue))
        lines = [f"{language}: {len(messages)} messages, {len(found)} to do." for language, found in faults.items()]
        return Outcome("\n".join(lines), {"messages": len(messages), "to_do": faults})
