from django.core.management.base import CommandParser

from exchange.commands import ImportCommand


class Command(ImportCommand):
    kind = "aleph"

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--library", metavar="CODE", help="the ADM library, such as ABC50; needed if you load several"
        )
        parser.add_argument(
            "--column-map", metavar="FILE", help="your own column names (default: columns.toml in the folder)"
        )
