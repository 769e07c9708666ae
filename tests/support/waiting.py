import time

import httpx


def eventually(condition, timeout_s=60):
    """Polls until the condition gives something true, and returns that."""
    deadline_s = time.monotonic() + timeout_s
    while True:
        try:
            if result := condition():
                return result
            failure = AssertionError(f"Still {result!r} after {timeout_s} s")
        except (OSError, httpx.HTTPError, LookupError) as error:
            failure = error
        if time.monotonic() > deadline_s:
            raise failure
        time.sleep(0.05)
