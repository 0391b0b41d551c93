"""Finds the cases that names stand for."""
import difflib
from collections import Counter
from collections.abc import Sequence

from measuring.case import Case, Failure


def groups_of(cases: Sequence[Case]) -> list[str]:
    return list(dict.fromkeys(group for case in cases for group in case.groups.split()))


def select(cases: Sequence[Case], names: Sequence[str]) -> list[Case]:
    """In the order of the names, each once. No names stand for all."""
    known = [*groups_of(cases), *(case.name for case in cases)]
    if twice := [name for name, count in Counter(known).items() if count > 1]:
        raise Failure(f"The table of cases uses the name {twice[0]} twice.")
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name, known)
            hint = f" Did you mean {' or '.join(near)}?" if near else ""
            raise Failure(f"There is no case or group named {name}.{hint} --list names them all.")
    chosen = {case.name: case for name in names for case in cases if name in (case.name, *case.groups.split())}
    return list(chosen.values() if names else cases)
