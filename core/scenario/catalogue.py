"""Where scenario files are: the shipped ones by name, and the user's by path."""

import os
from importlib.resources import files
from pathlib import Path

from crisislab.core.errors import InputError, Problem, suggest
from crisislab.core.files import from_home
from crisislab.core.spec.registry import REGISTRY, find_model

SHIPPED = Path(str(files("crisislab.scenarios")))


def shipped_scenarios() -> dict[str, Path]:
    """The path of each shipped scenario, by name."""
    return {path.stem: path for path in sorted(SHIPPED.glob("*.toml"))}


def example_file(name: str) -> Path:
    """One of the invented data files that are shipped."""
    return SHIPPED / "data" / name


def is_shipped(path: Path) -> bool:
    return any(path.resolve() == shipped.resolve() for shipped in shipped_scenarios().values())


def locate(source: str | os.PathLike[str], folder: Path = Path()) -> Path:
    """The file that a shipped name or a path relative to `folder` stands for.

    A shipped name wins over a local file of that stem; `./name.toml` names the local one.
    """
    shipped = shipped_scenarios()
    if isinstance(source, str) and source.casefold() in shipped:
        return shipped[source.casefold()]
    path = folder / from_home(source)
    try:
        for candidate in (path, Path(f"{path}.toml")):
            if candidate.exists() and not candidate.is_dir():
                return candidate
        nearby = sorted(other.name for other in path.parent.glob("*.toml"))
    except (OSError, ValueError):
        nearby = []
    message = f"There is no scenario file or shipped scenario {str(source)!r}."
    meant = find_model(name).scenario if (name := str(source).casefold()) in REGISTRY else path.name
    raise InputError(Problem(message, fix=suggest(meant, [*shipped, *nearby])))
