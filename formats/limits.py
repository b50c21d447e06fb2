"""Bounds on users' files. Each lies well above a real file; docs/settings.md lists them."""

MEGABYTE = 1024 * 1024
LONGEST_LINE = MEGABYTE
LARGEST_UPLOAD = 200 * MEGABYTE
LARGEST_UNZIPPED = 8192 * MEGABYTE
LARGEST_WORKBOOK = 400 * MEGABYTE
MOST_CELLS = 20_000_000
MOST_ZIPPED_FILES = 500
LARGEST_EDI = 50 * MEGABYTE
PLAUSIBLE_YEARS = range(1500, 3000)  # a date outside them, typed or read, is a slip
