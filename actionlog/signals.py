from core.events import Event, EventSignal

notes_added = EventSignal[Event]()
messages_handled = EventSignal[Event]()
edi_responses_read = EventSignal[Event]()
imports_finished = EventSignal[Event]()
