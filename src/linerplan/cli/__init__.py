"""Arguments in, exit status out."""

import time

LOADING_BEGAN = time.monotonic()
"""As good as the start of the process, from which a time limit is counted."""
