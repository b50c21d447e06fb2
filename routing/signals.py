"""Events name a reader only in the `reader` fact, never in text, so that erasing one clears the log too."""

from django.dispatch import Signal

lists_changed = Signal()
issues_routed = Signal()
readers_erased = Signal()
