"""One state of an open scenario, as text and as values."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import tomlkit

from crisislab.core.errors import InputError, Problem
from crisislab.core.scenario import Scenario, load_text
from crisislab.core.scenario.catalogue import is_shipped
from crisislab.core.scenario.saving import editable, extending_text, resolved_text, updated_text

_COMMENT = re.compile(r"""^(?:[^#"'\n]|"[^"\n]*"|'[^'\n]*')*(#.*)$""", re.MULTILINE)


@dataclass(frozen=True)
class Revision:
    """The text that was last read or typed, and the scenario after any later adjustments."""

    path: Path
    written: str
    scenario: Scenario
    """The scenario or, while the text has `problems`, the last valid scenario."""
    problems: tuple[Problem, ...] = ()
    adjusted: bool = False

    @cached_property
    def text(self) -> str:
        """The text with the adjustments written in, built on demand to keep held keys fast."""
        if not self.adjusted:
            return self.written
        try:
            return updated_text(self.written, self.path, self.scenario)
        except InputError:  # A file that it extends has since become invalid.
            return resolved_text(self.scenario)

    @property
    def extends_local(self) -> bool:
        """Whether it extends a file that can change while the lab runs."""
        return bool(self.scenario.parents) and not is_shipped(self.scenario.parents[0])

    @property
    def error_location(self) -> str:
        """A sentence that says where the first problem is."""
        first = self.problems[0]
        file = "The file" if first.file in ("", str(self.path)) else Path(first.file).name
        return f"{file} has an error{f' on line {first.line}' if first.line else ''}."

    def with_text(self, text: str) -> Revision:
        try:
            return Revision(self.path, text, load_text(text, self.path))
        except InputError as error:
            return Revision(self.path, text, self.scenario, error.problems)

    def with_scenario(self, scenario: Scenario) -> Revision:
        self.require_valid()
        adjusted = Revision(self.path, self.written, scenario, adjusted=True)
        if adjusted.extends_local:
            _ = adjusted.text  # Built later, it would mistake a change to that file for an edit.
        return adjusted

    def require_valid(self) -> None:
        if self.problems:
            raise InputError(f"{self.error_location} Fix it (e) or undo it (u) first.")

    def moved_text(self, target: Path) -> str:
        """The text to save at `target`, with relative paths adjusted to point to the same files."""
        if target.parent == self.path.parent and self.problems:
            return self.text
        self.require_valid()
        document = editable(self.text)
        if self.extends_local:
            parent = self.scenario.parents[0]
            document["extends"] = tomlkit.parse(extending_text(parent, target, ""))["extends"]
        return updated_text(tomlkit.dumps(document), target, self._titled(target, ""))

    def extension_text(self, original: Revision, target: Path) -> str:
        """A file that extends `original` by these edits, and keeps any comments added to it."""
        self.require_valid()
        wanted = self._titled(target, original.scenario.title)
        known = set(_COMMENT.findall(original.text))
        comments = "".join(f"{c}\n" for c in _COMMENT.findall(self.text) if c not in known)
        text = updated_text(extending_text(self.path, target, wanted.title), target, wanted)
        return comments + re.sub(r"\n+(?=\[)", "\n\n", text)

    def _titled(self, target: Path, borrowed: str) -> Scenario:
        """The scenario, named after its new file unless it has a title of its own."""
        own = self.scenario.title not in (borrowed, self.path.stem)
        return self.scenario if own else replace(self.scenario, title=target.stem)
