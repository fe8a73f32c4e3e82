"""`python -m mapod_teach` is the `mapod` command."""

import sys

from .cli import main

sys.exit(main())
