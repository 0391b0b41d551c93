"""What a measurement came from: a key for all that could change it, the commit, and the processor."""
import hashlib
import inspect
import os
import platform
import subprocess
from pathlib import Path

from measuring.case import Case, Failure
from measuring.workspace import Places


class Keys:
    """A case's key covers its steps, their functions, and the content of its programs and inputs, but not its aims."""

    def __init__(self, places: Places) -> None:
        self._places = places
        self._digests: dict[Path, str] = {}

    def of(self, case: Case) -> str:
        parts = [f"{one}\n{inspect.getsource(one.function)}" for one in case.steps]
        parts += [self._digest(path) for word in case.words() if (path := self._places.input_path(word))]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]

    def _digest(self, path: Path) -> str:
        if path not in self._digests:
            if path.is_dir():
                listing = b"\n".join(os.fsencode(entry.name + self._digest(entry)) for entry in sorted(path.iterdir()))
                self._digests[path] = hashlib.sha256(listing).hexdigest()
            elif path.is_file():
                with path.open("rb") as file:
                    self._digests[path] = hashlib.file_digest(file, "sha256").hexdigest()
            else:
                raise Failure(f"{path} is missing")
        return self._digests[path]


def commit_of(programs: Path) -> str:
    """Of the checkout that holds the programs. A + marks changes outside the manual that are not committed."""
    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(programs), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    try:
        return git("rev-parse", "--short", "HEAD") + "+" * bool(git("status", "--porcelain", ":/", ":/!docs"))
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def processor() -> str:
    names = [line.partition(":")[2].strip() for line in Path("/proc/cpuinfo").read_text().splitlines()
             if line.startswith("model name")]
    cores = len(os.sched_getaffinity(0))
    return f"{names[0] if names else platform.machine()}, {cores} core{'s' * (cores != 1)}"
