"""A period's facts as they were given, so that whatever is wrong with them is named by its line."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

from pydantic import ValidationError

from boilerhouse_models.accounting.billing.allocation_file import Allocation, AllocationError
from boilerhouse_models.accounting.billing.fact_changes import path_as_given
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.fields import Finding
from boilerhouse_models.site.yaml_file.document import Document, DocumentError
from boilerhouse_models.site.yaml_file.error_messages import explain


@dataclass(frozen=True)
class Facts:
    """`document` is None where they did not come from a file.

    They are laid over a period's earlier facts, less those `removed`, unless they `replace` them.
    """

    data: dict[str, Any]
    document: Document | None = None
    file_name: str = ""
    removed: Sequence[str | Sequence[str]] = ()
    replaces: bool = False

    @classmethod
    def from_file(cls, content: bytes, file_name: str) -> Self:
        document = Document(content)
        if not document.problems and not isinstance(document.data, dict):
            wanted = "expected 'key: value' entries, such as 'heating: {cost: 100000}'."
            document.problems.append(document.problem((), wanted))
        if document.problems or not isinstance(document.data, dict):
            raise DocumentError(file_name, document.problems)
        return cls(document.data, document, file_name)

    def validated(self, data: dict[str, Any]) -> Allocation:
        """`data` is these facts, or they and more."""
        try:
            return Allocation.model_validate(data)
        except ValidationError as error:
            raise self._error(explain(error, Allocation), data) from None

    def allocation(self) -> Allocation:
        """Of a file that stands alone, and so has to name its rules."""
        allocation = self.validated(self.data)
        if "rules" not in self.data:
            choices = "cz-269-2015, de-heizkostenv or proportional"
            raise self._error([(("rules",), f"this key is required. Write {choices}.")], self.data)
        for index, flat in enumerate(allocation.flats):
            if flat.failed_meters:
                cause = "this is for a bill from stored readings. Give 'heating_estimated'."
                raise self._error([(("flats", index, "failed_meters"), cause)], self.data)
            if flat.advance is not None and any(t.advance is not None for t in flat.tenants):
                twice = ("flats", index, "advance"), "its tenant has one too. Give only one."
                raise self._error([twice], self.data)
        return allocation

    @contextmanager
    def located(self, allocation: Allocation) -> Iterator[None]:
        try:
            yield
        except AllocationError as error:
            flats = {"flats": [{"id": flat.id} for flat in allocation.flats]}
            raise self._error([(error.path, error.message)], flats) from None

    def _error(self, findings: list[Finding], data: dict[str, Any]) -> BoilerhouseError:
        named = [(path, _flat_at(path, data) + message) for path, message in findings]
        if self.document:
            named = [(path_as_given(p, self.data, self.document.data), text) for p, text in named]
            return DocumentError(self.file_name, [self.document.problem(*each) for each in named])
        return BoilerhouseError("\n".join(str(AllocationError(*each)) for each in named))


def _flat_at(path: tuple[str | int, ...], data: dict[str, Any]) -> str:
    """A flat is known by its id, and not by its place in the list."""
    match path:
        case ("flats", int(index), *_) if isinstance(flat := data["flats"][index], dict):
            return f"flat {str(flat['id'])[:40]!r}: " if flat.get("id") else ""
    return ""
