"""Measures the manual's figures, sets them against their aims, and writes the manual's tables.

The result is saved after each case. A case is measured again only if it, its programs or its inputs have changed, so
the same command goes on where it stopped. The exit status is 1 if a case fails or misses an aim.
"""
import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from measuring import record
from measuring.case import Case, Failure
from measuring.manual import Manual
from measuring.runner import Runner
from measuring.selection import groups_of, select
from measuring.workspace import ROOT, Places

MANUAL = Manual(ROOT / "docs", Path(__file__).with_name("tables"))
WORK = ROOT / "build/figures"


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/figures", description=__doc__)
    parser.add_argument("data", metavar="DATA", nargs="?", type=Path, default=os.environ.get("TRIPTYCH_TEST_DATA"),
                        help="the folder with flights/, data/ and tools/; by default TRIPTYCH_TEST_DATA")
    parser.add_argument("names", metavar="CASE|GROUP", nargs="*", default=[], help="by default all, which takes hours")
    parser.add_argument("--bin", metavar="DIR", type=Path, help="use these programs, and install and build nothing")
    parser.add_argument("--again", action="store_true", help="measure cases that are up to date too")
    parser.add_argument("--no-timings", action="store_true", help="if busy: keep the earlier times and memory")
    parser.add_argument("--result", metavar="FILE", type=Path, help="use this result, and leave the manual alone")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--list", action="store_true", help="list the groups and their cases")
    instead.add_argument("--check", action="store_true", help="fail if the manual's tables differ from its result")
    instead.add_argument("--write", action="store_true", help="write the manual's tables from its result")
    return parser.parse_intermixed_args(arguments)


def script(name: str, *arguments: str) -> None:
    if subprocess.run([ROOT / "scripts" / name, *arguments]).returncode != 0:
        raise Failure(f"scripts/{name} failed.")


def real_cases() -> Sequence[Case]:
    """Imported late, so that --check needs nothing but Python."""
    try:
        from measuring.cases import CASES
    except ModuleNotFoundError as error:
        raise Failure(f"Python has no {error.name}. Run: scripts/install score") from error
    return CASES


def measure(options: argparse.Namespace, cases: Sequence[Case] | None, manual: Manual, work: Path) -> bool:
    if options.data is None or not (options.data / "flights").is_dir():
        raise Failure("Give the data folder first, or set TRIPTYCH_TEST_DATA. It holds flights/, data/ and tools/.")
    if options.bin and not options.bin.is_dir():
        raise Failure(f"--bin: {options.bin} is not a folder.")
    if options.result and (options.result.is_dir() or not options.result.parent.is_dir()):
        raise Failure(f"--result: {options.result} is not a file in a folder that exists.")
    result = options.result or manual.result
    record.read(result)  # A damaged one is refused before the build.
    if not options.bin:
        script("install", "score", "test")
    chosen = select(cases or real_cases(), options.names)
    if not options.bin:
        script("build", *sorted({program for case in chosen for program in case.programs()}))
    places = Places(options.data.resolve(), (options.bin or ROOT / "build/bin").resolve(), work)
    try:
        return Runner(places, result, options.again, not options.no_timings).run(chosen)
    finally:
        if not options.result:
            manual.write()


def main(arguments: Sequence[str], cases: Sequence[Case] | None = None, manual: Manual = MANUAL,
         work: Path = WORK) -> int:
    options = parse(arguments)
    try:
        if options.list:
            cases = cases or real_cases()
            for group in groups_of(cases):
                print(f"{group}:", *(case.name for case in select(cases, [group])))
        elif options.write:
            manual.write()
        elif options.check:
            if differences := manual.differences():
                print(f"{differences}The manual differs from its result. Run: scripts/figures --write")
                return 1
        elif not measure(options, cases, manual, work):
            return 1
        return 0
    except Failure as failure:
        print(failure, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nStopped. The same command goes on from here.", file=sys.stderr)
        return 130
