"""Options made from a model's fields, so that a calculator's command and route cannot differ."""

import inspect
from collections.abc import Callable
from enum import StrEnum
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import typer
from pydantic import BaseModel

Command = TypeVar("Command", bound=Callable[..., None])


def options_of(model: type[BaseModel]) -> Callable[[Command], Command]:
    """The command takes them as `**given`, where None stands for one that was left out."""

    def decorate(command: Command) -> Command:
        options = []
        for name, field in model.model_fields.items():
            kind: Any = int if field.annotation is int else float
            if get_origin(field.annotation) is Literal:
                make: Any = StrEnum
                kind = make(name, {choice: choice for choice in get_args(field.annotation)})
            default = (
                "" if field.is_required() or not field.default else f" Default: {field.default:g}."
            )
            described = Annotated[kind | None, typer.Option(help=f"{field.description}{default}")]
            options.append(
                inspect.Parameter(
                    name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=described
                )
            )
        *own, _ = inspect.signature(command).parameters.values()
        options += [each.replace(kind=each.KEYWORD_ONLY) for each in own]
        command.__signature__ = inspect.Signature(options)  # type: ignore[attr-defined]
        command.__annotations__ = {each.name: each.annotation for each in options}
        return command

    return decorate
