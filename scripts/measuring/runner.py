"""Measures the cases that are not up to date, and sets each one's figures against its aims."""
import traceback
from collections.abc import Sequence
from pathlib import Path

from measuring import provenance, record
from measuring.case import TIMED, Case, Failure, Figures, Value, look_up
from measuring.workspace import Places, Workspace


def measure(case: Case, places: Places) -> Figures:
    space = Workspace(places, case.name)
    for step in case.steps:
        try:
            space.figures |= {name: record.plain(value) for name, value in step.take(space).items()}
        except Exception as error:  # Whatever it is, the other cases go on.
            with space.log.open("a", encoding="utf-8") as log:
                traceback.print_exc(file=log)
            cause = error if isinstance(error, Failure) else repr(error)
            raise Failure(f"{step}: {cause}. See {space.log}") from error
    return space.figures


def shown(value: Value) -> str:
    if isinstance(value, list):
        return ", ".join(map(shown, value))
    return "not measured" if value is None else f"{value:.4g}"


class Runner:
    def __init__(self, places: Places, result: Path, again: bool, with_timings: bool) -> None:
        self._places = places
        self._result = result
        self._again = again
        self._parts = record.PARTS if with_timings else ("accuracy",)
        self._keys = provenance.Keys(places)
        self._origin = {"commit": provenance.commit_of(places.programs), "processor": provenance.processor()}

    def run(self, cases: Sequence[Case]) -> bool:
        """Whether every case ran, and met its aims."""
        faults = []
        for number, case in enumerate(cases, 1):
            print(f"[{number}/{len(cases)}] {case.name}", flush=True)
            faults += [f"{case.name}: {fault}" for fault in self._settle(case)]
        print("\n".join(["", *faults]) if faults else "\nNo case failed, and no aim was missed.")
        return not faults

    def _settle(self, case: Case) -> list[str]:
        entry = record.read(self._result).get(case.name, {})
        try:
            key = self._keys.of(case)
            if self._again or "error" in entry or any(entry.get(part, {}).get("key") != key for part in self._parts):
                entry = self._store(case, key, measure(case, self._places))
            else:
                print("  It is up to date.")
        except Failure as failure:
            error = self._without_paths(str(failure))
            record.update(self._result, case.name, lambda old: old | {"error": error})
            print(f"  FAILED: {failure}", flush=True)
            return [f"FAILED: {failure}"]
        return self._judge(case, record.figures_in(entry))

    def _store(self, case: Case, key: str, figures: Figures) -> record.Entry:
        fresh = {part: self._origin | {"key": key, "figures": {}} for part in record.PARTS}
        for name, value in figures.items():
            fresh["timings" if name.startswith(TIMED) else "accuracy"]["figures"][name] = value
        return record.update(self._result, case.name, lambda old: (
            {part: old[part] for part in record.PARTS if part in old} | {part: fresh[part] for part in self._parts}))

    def _judge(self, case: Case, figures: Figures) -> list[str]:
        missed = []
        for name, aim in case.aims.items():
            if name.startswith(TIMED) and "timings" not in self._parts:
                print(f"  not timed  {name}; the aim is {aim}")
                continue
            try:
                value = look_up(figures, name)
            except LookupError:
                value = None
            verdict = f"{name} is {shown(value)}; the aim is {aim}"
            print(f"  {'met' if aim.is_met_by(value) else 'MISSED':9}  {verdict}", flush=True)
            if not aim.is_met_by(value):
                missed.append(f"MISSED: {verdict}")
        return missed

    def _without_paths(self, text: str) -> str:
        """The result is kept in the repository, so it names no folder of this machine."""
        for folder, name in ((self._places.work, "WORK"), (self._places.programs, "BIN"), (self._places.data, "DATA")):
            text = text.replace(str(folder), name)
        return text
