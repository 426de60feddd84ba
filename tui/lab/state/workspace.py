"""The scenarios that are open."""

from collections.abc import Callable, Sequence
from pathlib import Path

from crisislab.core.scenario.catalogue import locate

from .document import Document

DEFAULT_SCENARIO = "benchmark"


class Workspace:
    """The open documents, one of which is on view."""

    def __init__(self, sources: Sequence[str | Path]) -> None:
        self.documents: list[Document] = []
        self.listeners: list[Callable[[], object]] = []
        """These functions are called when a document changes or another one is shown."""
        opened = [self._document(source) for source in sources or [DEFAULT_SCENARIO]]
        self.current = opened[0]

    def open(self, source: str | Path) -> Document:
        """Show a scenario, loading it unless it is already open."""
        self.show(self._document(source))
        return self.current

    def show(self, document: Document) -> None:
        self.current = document
        self._changed()

    def show_next(self) -> None:
        self.show(self.documents[(self.documents.index(self.current) + 1) % len(self.documents)])

    def find(self, path: Path) -> Document | None:
        return next((d for d in self.documents if d.path.resolve() == path.resolve()), None)

    def unsaved(self) -> list[Document]:
        return [document for document in self.documents if document.unsaved]

    def _document(self, source: str | Path) -> Document:
        document = self.find(locate(source))
        if document is None:
            document = Document(source, self._changed)
            self.documents.append(document)
        return document

    def _changed(self) -> None:
        for listener in self.listeners:
            listener()
