"""Where a case finds its programs and inputs, and how it runs them."""
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from measuring.case import Failure, Figures

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Places:
    data: Path
    programs: Path
    work: Path  # Each case has a folder in it.

    def input_path(self, word: str) -> Path | None:
        """What a word of a step names, if it is a program, shared data, or a file of the project."""
        top, slash, rest = word.partition("/")
        homes = {"bin": self.programs, "tests": ROOT / top, "scripts": ROOT / top,
                 **dict.fromkeys(("data", "flights", "cases", "tools"), self.data / top)}
        return homes[top] / rest if slash and top in homes else None


@dataclass(frozen=True)
class Outcome:
    printed: str
    seconds: float
    processor_seconds: float
    gigabytes: float

    def timings(self) -> Figures:
        return {"timed.seconds": self.seconds, "timed.processor_seconds": self.processor_seconds,
                "timed.gigabytes": self.gigabytes}


class Workspace:
    """One case's folder, which starts empty so that nothing is reused, and its figures so far."""

    def __init__(self, places: Places, name: str) -> None:
        self.places = places
        self.folder = places.work / name
        self.log = self.folder / "log.txt"
        self.figures: Figures = {}
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)

    def path(self, word: str) -> Path:
        """`work/` is the case's own folder."""
        return self.places.input_path(word) or self.folder / word.removeprefix("work/")

    def words(self, line: str) -> list[str | Path]:
        return [self.path(word) if word.startswith("work/") else self.places.input_path(word) or word
                for word in shlex.split(line)]

    def call(self, line: str, *more: str | Path, may_fail: bool = False) -> str:
        """Runs a command, and returns what it printed. That and its messages go to the case's log."""
        return self._execute([], [*self.words(line), *more], may_fail)

    def time(self, line: str, *more: str | Path, label: str = "last") -> Outcome:
        """The same, with what it took. Commands that run at once need a `label` each."""
        usage = self.folder / f"{label}.usage"
        # A child of this process would start with its peak memory, so GNU time stands between.
        printed = self._execute(["/usr/bin/time", "-o", usage, "-f", "%e %U %S %M"], [*self.words(line), *more], False)
        seconds, user, system, kilobytes = map(float, usage.read_text().split())
        return Outcome(printed, seconds, user + system, kilobytes * 1024 / 1e9)

    def _execute(self, launcher: list[str | Path], command: list[str | Path], may_fail: bool) -> str:
        with self.log.open("a", encoding="utf-8") as log:
            print("$", shlex.join(map(str, command)), file=log, flush=True)
            ended = subprocess.run([*launcher, *command], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log,
                                   encoding="utf-8", errors="replace")
            log.write(ended.stdout)
        if ended.returncode != 0 and not may_fail:
            raise Failure(f"{Path(command[0]).name} ended with status {ended.returncode}")
        return ended.stdout
