from django.dispatch import Signal

notes_added = Signal()
messages_handled = Signal()
edi_responses_read = Signal()
imports_finished = Signal()
