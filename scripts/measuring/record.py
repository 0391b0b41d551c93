"""The JSON result. A case has `accuracy` and `timings`, each with its figures, commit, processor and key.

A part with no key was not measured by this runner, and is never taken as up to date. A case that failed has an `error`,
and keeps its earlier figures for the manual.
"""
import fcntl
import json
import math
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measuring.case import Failure, Figures, Value

Entry = dict[str, Any]
PARTS = ("accuracy", "timings")
FORMAT = 1


def replace_file(file: Path, text: str) -> None:
    """A kill leaves the old text or the new."""
    draft = file.with_name(f".{file.name}.new")
    with draft.open("w", encoding="utf-8") as stream:
        stream.write(text)
        stream.flush()
        os.fsync(stream.fileno())
    draft.replace(file)


def plain(value: Any) -> Value:
    """A number or an array of them as JSON can hold it, to six digits."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (list, tuple)):
        return [plain(element) for element in value]
    if isinstance(value, int):
        return int(value)
    return float(f"{value:.6g}") if value is not None and math.isfinite(value) else None


def figures_in(entry: Entry) -> Figures:
    return {name: value for part in PARTS for name, value in entry.get(part, {}).get("figures", {}).items()}


def read(file: Path) -> dict[str, Entry]:
    if not file.exists():
        return {}
    try:
        whole = json.loads(file.read_text(encoding="utf-8"))
        if whole["format"] != FORMAT:
            raise ValueError(f"its format is {whole['format']}")
        return dict(whole["cases"])
    except (ValueError, LookupError, TypeError) as error:
        raise Failure(f"{file} is not a result of scripts/figures ({error}). Restore it, or name another.") from error


def update(file: Path, name: str, change: Callable[[Entry], Entry]) -> Entry:
    """Changes one case, and keeps what another runner has written of the rest meanwhile."""
    folder = os.open(file.parent, os.O_RDONLY)
    try:
        fcntl.flock(folder, fcntl.LOCK_EX)
        cases = read(file)
        cases[name] = change(cases.get(name, {}))
        text = json.dumps({"format": FORMAT, "cases": cases}, indent=1, sort_keys=True, allow_nan=False)
        a_figure_a_line = re.sub(r"\[\n\s*([^]]*?)\n\s*]", lambda found: f"[{' '.join(found[1].split())}]", text)
        replace_file(file, a_figure_a_line + "\n")
        return cases[name]
    finally:
        os.close(folder)
