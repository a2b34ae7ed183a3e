"""How long each rulesheet takes to be ready for its first move, from a cold start of `adventure run`.

.venv/bin/python benchmarks/gdl_start.py FILE ...
"""

import subprocess
import sys
import time

for path in sys.argv[1:]:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "adventure", "run", path], input=b"", capture_output=True, check=True)
    print(f"{time.perf_counter() - start:5.2f} s  {path}")
