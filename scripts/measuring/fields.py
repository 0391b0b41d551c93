"""Fills a template's fields from the result.

A field is `{FIGURE:FORMAT}` or `{CASE/FIGURE:FORMAT}`. A line `@CASE` sets the case for the fields below it. A list is
written with commas. The formats are Python's, such as `.2f`, and these:

  2s          two significant digits
  %           a share, rounded down to a whole percent
  range 2s    a list's least and greatest, in any format
"""
import math
import re
from collections.abc import Mapping

from measuring import record
from measuring.case import TIMED, Failure, Value, look_up

FIELD = re.compile(r"\{(?:([^{}/:]+)/)?([^{}/:]+):([^{}]+)}")


def formatted(value: Value, form: str) -> str:
    if form.startswith("range "):
        known = sorted(one for one in (value if isinstance(value, list) else [value]) if one is not None) or [None]
        return " to ".join(dict.fromkeys(formatted(end, form.removeprefix("range ")) for end in (known[0], known[-1])))
    if isinstance(value, list):
        return ", ".join(formatted(element, form) for element in value)
    if value is None:
        return "none"
    if form == "%":
        return f"{math.floor(round(100 * value, 6))}%"
    if form.endswith("s"):
        digits = int(form[:-1])
        scientific = f"{value:.{digits - 1}e}"
        value, form = float(scientific), f",.{max(digits - 1 - int(scientific.partition('e')[2]), 0)}f"
    return re.sub(r"^-", "−", format(value, form) if float(format(value, form).replace(",", "")) else format(0, form))


def fill(template: str, cases: Mapping[str, record.Entry]) -> str:
    """If there are timings in it, a line follows that names their processor."""
    current = ""
    processors = set()

    def text_of(field: re.Match[str]) -> str:
        case, name, form = field[1] or current, field[2], field[3]
        try:
            value = look_up(record.figures_in(cases[case]), name)
        except LookupError as error:
            raise Failure(f"The manual needs the figure {name} of the case {case}. Measure that case.") from error
        if name.startswith(TIMED):
            processors.add(cases[case]["timings"]["processor"])
        return formatted(value, form)

    lines = []
    for line in template.splitlines():
        if line.startswith("@"):
            current = line[1:].strip()
        else:
            lines.append(FIELD.sub(text_of, line))
    if processors:
        lines += ["", f"Timed on: {'; '.join(sorted(processors))}."]
    return "\n".join(lines)
