#!/usr/bin/env python3
from serialdesk.cli import main

if __name__ == "__main__":
    main()
