from django.dispatch import Signal

titles_changed = Signal()
library_changed = Signal()
setup_changed = Signal()
