"""The dialogs for saving, resolving a conflict with the disk, restoring a draft and quitting."""

from pathlib import Path
from typing import Any

from textual.app import App

from crisislab.core.errors import CrisislabError, InputError

from ..prompts.paths import PathSuggester, confirm_overwrite, exists, shown_path, typed_path
from ..state.document import Document
from ..state.drafts import Draft
from ..state.workspace import Workspace
from ..widgets.dialogs import Prompt, Question


async def save(app: App[Any], workspace: Workspace, document: Document) -> bool:
    """Save, asking for a name where one is needed. False if the edits are still unsaved."""
    if document.read_only:
        return await save_as(app, workspace, document)
    document.check_disk()
    if document.in_conflict and not await ask_about_conflict(app, document):
        return False
    if document.lost and exists(document.path):  # It is there, but cannot be read.
        return await save_as(app, workspace, document)
    try:
        document.save()
    except InputError as error:
        return await save_as(app, workspace, document, error)
    return True


async def save_as(
    app: App[Any], workspace: Workspace, document: Document, failure: CrisislabError | None = None
) -> bool:
    def target(text: str) -> Path:
        path = typed_path(text)
        path = path if path.suffix.lower() == ".toml" else path.with_name(f"{path.name}.toml")
        if workspace.find(path) not in (None, document):
            raise InputError("That file is open in the lab. Choose another name.")
        return path

    name = f"my-{document.path.stem}.toml" if document.read_only else shown_path(document.path)
    while True:
        prompt = Prompt("Save as", _why_save_as(document, failure), name, target, PathSuggester())
        if (text := await app.push_screen_wait(prompt)) is None:
            return False
        name, path, failure = text, target(text), None
        overwrite = exists(path)
        if overwrite and not await confirm_overwrite(app, [path]):
            continue
        try:
            document.save_as(path, overwrite=overwrite)
        except InputError as error:
            failure = error
        else:
            return True


def _why_save_as(document: Document, failure: CrisislabError | None) -> str:
    if failure:
        return f"✗ {failure}\nYour edits are safe. Try another location."
    if document.shipped:
        return f"{document.name} is shipped, so your edits go in a new file that extends it."
    return "You will continue working in the new file."


async def ask_about_conflict(app: App[Any], document: Document) -> bool:
    """Ask whether to keep the edits or load the changed file. True if the user keeps the edits.

    If the dialog is cancelled the conflict remains, and saving asks again.
    """
    text = (
        f"{document.name} has changed on disk, and you have unsaved edits. If you keep them, "
        "saving overwrites the file. If you load the file, undo brings them back."
    )
    answers = {"keep": "Keep my edits", "load": "Load the file"}
    answer = await app.push_screen_wait(Question("File changed on disk", text, answers))
    if answer:
        document.resolve_conflict(keep_edits=answer == "keep")
    return answer == "keep"


async def offer_draft(app: App[Any], document: Document, draft: Draft) -> None:
    text = f"The lab was last stopped with unsaved edits to {document.name}."
    if not (document.shipped or draft.began_from(document.saved.text)):
        text += " The file has changed since: if you restore them, saving overwrites those changes."
    answers = {"restore": "Restore them", "discard": "Discard them"}
    answer = await app.push_screen_wait(Question("Unsaved edits", text, answers))
    if answer == "restore":
        document.type(draft.text)
    if answer:
        draft.discard()


async def confirm_quit(app: App[Any], workspace: Workspace) -> bool:
    """Ask to save or discard each document's unsaved edits. True if the lab may then quit."""
    for document in workspace.unsaved():
        state = "is no longer on disk" if document.lost else "has unsaved edits"
        answers = {"save": "Save", "discard": "Discard", "cancel": "Cancel"}
        answer = await app.push_screen_wait(Question("Quit", f"{document.name} {state}.", answers))
        if answer != "discard" and not (answer == "save" and await save(app, workspace, document)):
            return False
    return True
