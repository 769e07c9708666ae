"""How to read a log: the options that `import`, `replay` and `discover --log` share."""

from typing import Annotated

import typer

from boilerhouse.operations.imports.options import DateOrder, DecimalMark

TimezoneOption = Annotated[
    str | None,
    typer.Option(help="For times without an offset: a zone or +01:00. Default: the site's."),
]
TimeColumnOption = Annotated[str | None, typer.Option(help="Heading of the time column.")]
DateOrderOption = Annotated[DateOrder | None, typer.Option(help="How to read 01/02/2026.")]
DecimalOption = Annotated[DecimalMark | None, typer.Option(help="How to read 1.234.")]
EncodingOption = Annotated[str | None, typer.Option(help="Text encoding, such as cp1250.")]
NameColumnOption = Annotated[
    str | None, typer.Option(help="With one record a row: heading of the column that names it.")
]
ValueColumnOption = Annotated[
    str | None, typer.Option(help="And of the column that holds its value.")
]
TimeOriginOption = Annotated[
    str | None, typer.Option(help="The times are seconds from this one, such as 2025-01-01.")
]
SheetOption = Annotated[str | None, typer.Option(help="The sheet to read.")]
