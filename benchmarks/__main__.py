"""Run the named benchmarks, or all of them. Exit 1 if one misses its target or lacks its data."""

import importlib
import sys

NAMES = ("port", "engine", "screen", "loss")

if __name__ == "__main__":
    chosen = sys.argv[1:] or NAMES
    if not set(chosen) <= set(NAMES):
        sys.exit(f"Choose among: {', '.join(NAMES)}")
    met = [importlib.import_module(f"benchmarks.{name}").main() for name in chosen]
    sys.exit(0 if all(met) else 1)
