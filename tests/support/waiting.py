import time

import httpx


def eventually(condition, timeout_s=60):
    """Polls until the condition gives something true, and returns that."""
    deadline_s, pause_s = time.monotonic() + timeout_s, 0.02
    while True:
        try:
            if result := condition():
                return result
            failure = AssertionError(f"Still {result!r} after {timeout_s} s")
        except (OSError, httpx.HTTPError, LookupError) as error:
            failure = error
        if time.monotonic() > deadline_s:
            raise failure
        time.sleep(pause_s)
        pause_s = min(1.3 * pause_s, 0.25)  # Asking takes time from what is being waited for.
