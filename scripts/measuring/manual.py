"""Writes the manual's measured tables.

A page marks the place of each with `<!-- figures: NAME -->` and `<!-- end -->`. Its template is the section `## NAME`
of the file in tables/ that has the page's name. The README lies one folder above the other pages.
"""
import difflib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from measuring import fields, record
from measuring.case import Failure

OPENING = re.compile(r"^<!-- figures: (\S+) -->$", re.MULTILINE)
BLOCK = re.compile(r"^(<!-- figures: (\S+) -->)\n(?:(?!<!-- figures:).*\n)*?(<!-- end -->)$", re.MULTILINE)


def templates_in(file: Path) -> dict[str, str]:
    parts = re.split(r"^## (\S+)\n", file.read_text(encoding="utf-8") if file.exists() else "", flags=re.MULTILINE)
    return {name: text.strip() for name, text in zip(parts[1::2], parts[2::2])}


def rewritten(page: Path, text: str, templates: Mapping[str, str], cases: Mapping[str, record.Entry]) -> str:
    marked = OPENING.findall(text)
    if len(marked) != len(BLOCK.findall(text)):
        raise Failure(f"A table in {page} has no <!-- end -->.")
    if odd := set(marked) ^ templates.keys():
        raise Failure(f"The table {min(odd)} needs both a marker in {page} and a template.")
    return BLOCK.sub(lambda block: f"{block[1]}\n\n{fields.fill(templates[block[2]], cases)}\n\n{block[3]}", text)


@dataclass(frozen=True)
class Manual:
    pages: Path
    templates: Path

    @property
    def result(self) -> Path:
        return self.pages / "figures.json"

    def write(self) -> None:
        for page, _, text in list(self._stale_pages()):
            record.replace_file(page, text)

    def differences(self) -> str:
        """Between the pages and what the result would make of them."""
        return "".join(line for page, old, new in self._stale_pages() for line in difflib.unified_diff(
            old.splitlines(keepends=True), new.splitlines(keepends=True), page.name, self.result.name, n=0))

    def _stale_pages(self) -> Iterator[tuple[Path, str, str]]:
        cases = record.read(self.result)
        for name in sorted({file.name for folder in (self.pages, self.templates) for file in folder.glob("*.md")}):
            page = (self.pages.parent if name == "README.md" else self.pages) / name
            old = page.read_text(encoding="utf-8") if page.exists() else ""
            new = rewritten(page, old, templates_in(self.templates / name), cases)
            if new != old:
                yield page, old, new
