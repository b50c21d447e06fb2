"""The JSON API. It has no rule of its own: it reads through the lists' filters and writes through services."""
