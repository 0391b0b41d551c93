"""What a case is: steps that give figures, and aims for some of those figures."""
import functools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

Value = float | None | list[float | None]  # None is a figure that came out as no number.
Figures = dict[str, Value]

TIMED = "timed."  # Begins the name of each figure that only an idle machine gives truly: a time, or peak memory.


class Failure(Exception):
    """Something that the user can mend, in a sentence."""


def look_up(figures: Mapping[str, Value], name: str) -> Value:
    """A figure, or one element of it: `rms_ned_m[1]`."""
    if element := re.fullmatch(r"(.*)\[(-?\d+)]", name):
        whole = figures[element[1]]
        return whole[int(element[2])] if isinstance(whole, list) else None
    return figures[name]


def prefixed(prefix: str, figures: Mapping[str, Any]) -> Figures:
    """The same figures under `prefix`. Timings stay timings."""
    if not prefix:
        return dict(figures)
    return {f"{TIMED * name.startswith(TIMED)}{prefix}.{name.removeprefix(TIMED)}": value
            for name, value in figures.items()}


@dataclass(frozen=True)
class Aim:
    least: float | None = None
    most: float | None = None

    def is_met_by(self, value: Value) -> bool:
        """Every element of a list must meet it."""
        if isinstance(value, list):
            return bool(value) and all(map(self.is_met_by, value))
        return (value is not None and (self.least is None or value >= self.least)
                and (self.most is None or value <= self.most))

    def __str__(self) -> str:
        if self.least is None or self.most is None:
            return f"at most {self.most:g}" if self.least is None else f"at least {self.least:g}"
        return f"{self.least:g} to {self.most:g}"


def at_least(least: float) -> Aim:
    return Aim(least=least)


def at_most(most: float) -> Aim:
    return Aim(most=most)


@dataclass(frozen=True)
class Step:
    """A call that is still to be made. Its function takes the case's workspace first, and may return figures."""
    function: Callable[..., Figures | None]
    arguments: tuple[Any, ...]
    options: dict[str, Any]
    needs: tuple[str, ...]

    def words(self) -> list[str]:
        """Among these are the paths of all that it reads."""
        texts = (*self.needs, *self.arguments, *self.options.values())
        inner = [word for one in texts if isinstance(one, Step) for word in one.words()]
        return inner + [word for text in texts if isinstance(text, str) for word in text.split()]

    def __str__(self) -> str:
        given = [*map(repr, self.arguments), *(f"{name}={value!r}" for name, value in self.options.items())]
        return f"{self.function.__name__}({', '.join(given)})"

    def __repr__(self) -> str:
        return str(self)

    def take(self, space: Any) -> Figures:
        return self.function(space, *self.arguments, **self.options) or {}


def step(*needs: str) -> Callable[[Callable[..., Figures | None]], Callable[..., Step]]:
    """Makes a function a kind of step. `needs` are the programs and files that it uses and is not given."""
    def decorate(function: Callable[..., Figures | None]) -> Callable[..., Step]:
        @functools.wraps(function)
        def plan(*arguments: Any, **options: Any) -> Step:
            return Step(function, arguments, options, needs)
        return plan
    return decorate


@dataclass(frozen=True)
class Case:
    name: str
    groups: str  # Parted by spaces.
    steps: list[Step]
    aims: dict[str, Aim] = field(default_factory=dict)

    def words(self) -> list[str]:
        return sorted({word for one in self.steps for word in one.words()})

    def programs(self) -> list[str]:
        return [word.removeprefix("bin/") for word in self.words() if word.startswith("bin/")]
