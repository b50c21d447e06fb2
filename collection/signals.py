"""What this app announces, beside the serials' own signals."""

from core.events import Described, EventSignal

uses_counted = EventSignal[Described]()
decisions_made = EventSignal[Described]()
