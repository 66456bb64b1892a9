"""Run every benchmark, or those named, each in a process of its own.

python -m tests.benchmarks [NAME ...]
"""

import subprocess
import sys

NAMES = (
    *("functions", "suites", "evaluator", "algorithms", "cmaes", "adapters", "trusses", "dam"),
    *("frequencies", "real_world", "lsrtde"),
    *("small_study", "study", "slow_runs", "dry_run", "report", "reading"),
    *("languages", "tracking", "driver", "scale", "tuning"),
)

if set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"name any of: {', '.join(NAMES)}")
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"], check=True)
