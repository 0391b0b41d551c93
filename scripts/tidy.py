#!/usr/bin/env python3
"""Runs clang-tidy on the given sources, from the top of a built checkout. scripts/lint calls it.

Most of clang-tidy's time goes on the headers of Eigen and Qt, so sources are checked in bundles that read them once.
A source that has passed is checked again only when it, a header that it includes, its flags or the checks have changed.
"""

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path.cwd()
BUILD = ROOT / "build"
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "triptych/clang-tidy"
BUNDLE_SIZE = 24
# A name that a line declares at namespace scope, which clang-format does not indent.
DECLARED = re.compile(r"^(?!namespace|template)(?:[\w\[][^=;{(\n]*?[ &*])(\w+)(?:\(|\[| =| ?\{| :|;)", re.MULTILINE)


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]
    passed: Path  # Exists once this content has passed.


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@functools.cache
def checks() -> str:
    return output_of("clang-tidy", "--version").splitlines()[0] + digest(ROOT / ".clang-tidy")


def source_of(path: Path, command: str) -> Source:
    words = shlex.split(command)
    target = words[words.index("-o") + 1]
    # Warnings are the compiler's job, and in a bundle one source's names would shadow another's.
    flags = tuple(word for word in words[1 : words.index("-o")] if not word.startswith("-W"))
    listed = output_of("ninja", "-C", str(BUILD), "-t", "deps", target).splitlines()
    headers = [BUILD / line.strip() for line in listed if line.startswith("    ") and not line.endswith(".moc")]
    inputs = [checks(), " ".join(flags).replace(str(ROOT), ""), digest(path), *map(digest, headers)]
    return Source(path, flags, PASSES / hashlib.sha256("\n".join(inputs).encode()).hexdigest())


def bundled(sources: list[Source]) -> list[list[Source]]:
    """Sources share a bundle if they have the same flags and declare no name in common."""
    bundles: list[tuple[list[Source], set[str]]] = []
    for source in sources:
        names = set(DECLARED.findall(source.path.read_text()))
        for members, taken in bundles:
            if len(members) < BUNDLE_SIZE and members[0].flags == source.flags and not names & taken:
                members.append(source)
                taken |= names
                break
        else:
            bundles.append(([source], names))
    return [members for members, _ in bundles]


def passes(bundle: list[Source]) -> bool:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp", dir=BUILD) as file:
        file.writelines(f'#include "{source.path}"\n' for source in bundle)
        file.flush()
        command = ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", file.name, "--", *bundle[0].flags]
        result = subprocess.run(command, cwd=BUILD, capture_output=True, text=True)
    if result.returncode == 0:
        for source in bundle:
            source.passed.touch()
        print("clang-tidy", *(source.path.relative_to(ROOT) for source in bundle), flush=True)
        return True
    if len(bundle) > 1 and "[clang-diagnostic-error]" in result.stdout:  # They may only clash with each other.
        return all([passes(bundle[0::2]), passes(bundle[1::2])])
    print(result.stdout + result.stderr, file=sys.stderr, flush=True)
    return False


def main(names: list[str]) -> int:
    commands = {entry["file"]: entry["command"] for entry in json.loads((BUILD / "compile_commands.json").read_text())}
    paths = sorted(ROOT / name for name in names)
    for path in paths:
        if str(path) not in commands:
            sys.exit(f"{path.relative_to(ROOT)} is not part of the build.")
    PASSES.mkdir(parents=True, exist_ok=True)
    sources = [source_of(path, commands[str(path)]) for path in paths]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(passes, bundled([source for source in sources if not source.passed.exists()])))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
