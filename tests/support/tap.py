"""Runs a module's test_ functions, each in an empty folder, and reports in TAP."""
import os
import sys
import tempfile
import traceback


class Skip(Exception):
    pass


def main(namespace):
    tests = [(name, test) for name, test in namespace.items() if name.startswith("test_")]
    print(f"1..{len(tests)}")
    failed = False
    for number, (name, test) in enumerate(tests, 1):
        with tempfile.TemporaryDirectory(prefix="tauscope-test-") as folder:
            os.chdir(folder)
            try:
                test()
                print(f"ok {number} {name}", flush=True)
            except Skip as reason:
                print(f"ok {number} {name} # SKIP {reason}", flush=True)
            except Exception:
                failed = True
                traceback.print_exc()
                print(f"not ok {number} {name}", flush=True)
            os.chdir("/")
    sys.exit(failed)
