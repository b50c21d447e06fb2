"""Proposes a pattern from a title's past issues."""

from .proposal import Proposal, propose

__all__ = ["Proposal", "propose"]
