"""The catalogues in locale/: compiling, extracting and checking them."""
