"""Run a command, and print its seconds and its peak memory in MB. For Linux and macOS."""

import resource
import subprocess
import sys
from time import perf_counter

if __name__ == "__main__":
    began = perf_counter()
    subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(perf_counter() - began, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)
