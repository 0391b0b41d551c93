#!/usr/bin/env python3
"""Runs clang-tidy on the given sources, from the top of a built checkout. scripts/lint calls it.

Most of clang-tidy's time goes on the headers of Eigen and Qt, so it checks the build's own units, and joins
small ones that have the same flags.
A unit that has passed is checked again only when a file that it reads, its flags or the checks have changed.
"""

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path.cwd()
BUILD = ROOT / "build"
MOST_SOURCES = 55  # In a unit. More would leave a core idle at the end, and slow the check of one edit.
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "triptych/clang-tidy"


@dataclass(frozen=True)
class Unit:
    paths: tuple[Path, ...]
    flags: tuple[str, ...]
    reads: frozenset[Path]

    def sources(self) -> int:
        return sum(path.suffix == ".cpp" for path in self.reads)

    def mark(self) -> Path:
        """The file that exists once this content has passed."""
        digests = sorted(digest(path) for path in self.reads if not path.is_relative_to(BUILD))
        inputs = [checks(), " ".join(self.flags).replace(str(ROOT), ""), *digests]
        return PASSES / hashlib.sha256("\n".join(inputs).encode()).hexdigest()


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@functools.cache
def checks() -> str:
    return output_of("clang-tidy", "--version").splitlines()[0] + digest(ROOT / ".clang-tidy")


def unit_of(entry: dict[str, str]) -> Unit:
    words = shlex.split(entry["command"])
    output = words.index("-o")
    # Warnings are the compiler's job. Without the precompiled headers, a unit also shows that it includes what it uses.
    own = re.sub(r" -W\S+|-Xclang \S+|-include \S+", "", " ".join(words[1:output])).replace("-isystem ", "-isystem")
    flags = (*own.split(), "-fdelayed-template-parsing")  # Most of the libraries' templates are never used.
    target = Path(entry["directory"], words[output + 1]).relative_to(BUILD)
    listed = output_of("ninja", "-C", str(BUILD), "-t", "deps", str(target)).splitlines()
    reads = frozenset(BUILD / line.strip() for line in listed if line.startswith("    "))
    return Unit((Path(entry["file"]),), flags, reads)


def joined(units: list[Unit]) -> list[Unit]:
    """The largest first."""
    # The small programs differ only in their libraries' folders and macros, so all can have those of all.
    programs = [unit for unit in units if unit.sources() <= 2 and "triptych_nav.dir" not in str(unit.paths[0])]
    all_flags = tuple(dict.fromkeys(flag for unit in programs for flag in unit.flags))
    all_joined: list[Unit] = []
    for unit in (replace(unit, flags=all_flags) if unit in programs else unit for unit in units):
        for i, other in enumerate(all_joined):
            if other.flags == unit.flags and other.sources() + unit.sources() <= MOST_SOURCES:
                all_joined[i] = Unit(other.paths + unit.paths, unit.flags, other.reads | unit.reads)
                break
        else:
            all_joined.append(unit)
    return sorted(all_joined, key=Unit.sources, reverse=True)


def passes(unit: Unit) -> bool:
    whole = BUILD / "tidy" / f"{unit.mark().name}.cxx"
    whole.parent.mkdir(exist_ok=True)
    # Several programs may be joined, and each has a main.
    parts = (f'#define main main_{i}\n#include "{path}"\n#undef main\n' for i, path in enumerate(unit.paths))
    whole.write_text("".join(parts))
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(whole), "--", *unit.flags]
    result = subprocess.run(command, cwd=BUILD, capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout + result.stderr, file=sys.stderr, flush=True)
        return False
    unit.mark().touch()
    whole.unlink()
    print("clang-tidy", *(path.relative_to(ROOT) for path in unit.paths), flush=True)
    return True


def main(names: list[str]) -> int:
    sources = {ROOT / name for name in names}
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    units = joined([unit for unit in map(unit_of, entries) if unit.reads & sources])
    for path in sources.difference(*(unit.reads for unit in units)):
        sys.exit(f"{path.relative_to(ROOT)} is not part of the build.")
    PASSES.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(passes, [unit for unit in units if not unit.mark().exists()]))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
