"""One case in a fresh process: `supervisor` starts and watches it, and the rest runs inside."""
