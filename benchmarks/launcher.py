"""Run one xlvpa command, and print its seconds and the megabytes of its largest process.

It is a small program of its own because a process starts with its parent's peak memory.
"""

import resource
import subprocess
import sys
import time

start = time.perf_counter()
done = subprocess.run(
    [sys.executable, "-m", "xlvpa", *sys.argv[1:]], capture_output=True, text=True
)
if done.returncode:
    sys.exit(done.stderr)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)
