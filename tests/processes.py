"""Time a Python process, and find its peak memory."""

import subprocess
import sys
import time


def measured(*words, env=None):
    """Run Python with `words`, and return the seconds that it took and its peak memory in MB."""
    # A child's peak starts at its parent's size, so a small Python stands between this one and the work.
    script = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True, stdout=s.DEVNULL); "
    script += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    began = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-S", "-c", script, sys.executable, *map(str, words)], env=env)
    return time.perf_counter() - began, int(peak) / 1024


def command(*words, env=None):
    return measured("-m", "coterie_cli", *words, env=env)
