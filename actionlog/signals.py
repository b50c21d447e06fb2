"""What this app announces. Each signal is sent with a list of events, inside the change's transaction."""

from core.events import Described, EventSignal

from .events import ImportFinished, NoteAdded

notes_added = EventSignal[NoteAdded]()
messages_handled = EventSignal[Described]()
edi_responses_read = EventSignal[Described]()
imports_finished = EventSignal[ImportFinished]()
