"""What the manager's commands share: the accounts, options, and files for tenants."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer
from pydantic import BaseModel, ValidationError

from boilerhouse.cli.common import open_context, progress_bar, require_data
from boilerhouse.operations.documents.formats import Format
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.sections.billing_terms import Language
from boilerhouse_models.site.yaml_file.error_messages import explain

if TYPE_CHECKING:
    from boilerhouse.operations.billing.accounts import Accounts

Model = TypeVar("Model", bound=BaseModel)


class LanguageName(StrEnum):
    EN = "en"
    CS = "cs"
    DE = "de"


LanguageOption = Annotated[LanguageName | None, typer.Option(help="Default: each reader's own.")]
OutOption = Annotated[Path | None, typer.Option(help="Folder to write the files to.")]
FormatOption = Annotated[
    list[Format] | None, typer.Option("--format", help="Can be repeated. Default: all.")
]
FlatOption = Annotated[str | None, typer.Option(help="Write only this flat's files.")]


def language_of(name: LanguageName | None) -> Language | None:
    return name.value if name else None


@contextmanager
def open_accounts(site: Path, data_dir: Path, needs_data: bool = False) -> Iterator["Accounts"]:
    from boilerhouse.infrastructure.store import open_store
    from boilerhouse.operations.billing.accounts import Accounts
    from boilerhouse.operations.billing.ledger import FILE_NAME, Ledger

    context = open_context(site, data_dir)
    if needs_data:
        require_data(context)
    with closing(open_store(context)) as store, closing(Ledger(context.path(FILE_NAME))) as ledger:
        yield Accounts(context, store, ledger, "command line")


def from_options(model: type[Model], given: Mapping[str, object]) -> Model:
    """The keys are the options' names, with underscores."""
    try:
        return model.model_validate({key: v for key, v in given.items() if v is not None})
    except ValidationError as error:
        path, message = explain(error, model)[0]
        option = f"--{str(path[0]).replace('_', '-')}: " if path else ""
        for key in model.model_fields:
            message = message.replace(f"'{key}'", f"--{key.replace('_', '-')}")
        raise BoilerhouseError(option + message.replace("this key is", "this is")) from None


def write_files(out: Path, makers: Mapping[str, Callable[[], bytes]]) -> str:
    """Returns what to tell the user."""
    out.mkdir(parents=True, exist_ok=True)
    with progress_bar("Writing") as on_progress:
        for done, (name, make) in enumerate(makers.items()):
            on_progress(done / len(makers))
            (out / name).write_bytes(make())
    return f"Wrote {len(makers)} file{'' if len(makers) == 1 else 's'} to {out}."
