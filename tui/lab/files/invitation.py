"""What a table shows while it has no data file, and the two ways to give it one."""

from pathlib import Path

from textual.content import Content
from textual.style import Style

from crisislab.core.errors import InputError
from crisislab.core.scenario.catalogue import example_file
from crisislab.core.spec.model import Output
from crisislab.core.spec.parameters import Parameter

from ..prompts.file_browser import FileBrowser, data_files
from ..prompts.paths import exists
from ..state.document import Document


def invitation(output: Output, file: Parameter) -> Content:
    offers = [_offer("b", "Choose a file", "choose_data")]
    offers += [_offer("i", "Try an invented example", "try_example")] if file.example else []
    text = (
        Content.styled(output.help, "bold $foreground"),
        Content(f"It needs your data. {file.help}"),
    )
    return Content("\n\n").join((*text, *offers))


def _offer(key: str, text: str, action: str) -> Content:
    label = Content.assemble((f" {key} ", "bold $text-accent"), (f" {text} ", "$foreground"))
    return label.stylize("on $primary 20%").stylize(Style.from_meta({"action": action}))


def data_browser(document: Document, file: Parameter) -> FileBrowser:
    def accept(path: Path) -> None:
        if not exists(path):
            raise InputError("There is no such file.")
        document.set(file.key, str(path))

    return FileBrowser(file.label, data_files, accept)


def try_example(document: Document, file: Parameter) -> None:
    document.set(file.key, str(example_file(file.example)))
