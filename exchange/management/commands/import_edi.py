from django.core.management.base import CommandParser

from exchange.commands import ImportCommand


class Command(ImportCommand):
    kind = "edi"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--vendor", metavar="NAME", help="whose file it is (default: as the file says)")
