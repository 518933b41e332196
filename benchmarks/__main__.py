import importlib
import pkgutil
import sys

import benchmarks

NAMES = [
    m.name
    for m in pkgutil.iter_modules(benchmarks.__path__)
    if m.name not in ("__main__", "measure")
]

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"Choose from: {', '.join(NAMES)}")
        print(f"\n{name}")
        importlib.import_module(f"benchmarks.{name}").run()
