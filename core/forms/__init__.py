from .base import Form, RecordForm, note_field
from .fields import SearchedChoice

__all__ = ["Form", "RecordForm", "SearchedChoice", "note_field"]
