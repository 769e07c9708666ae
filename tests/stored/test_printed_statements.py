"""Bills that release 0.1.0 issued print as that release printed them."""

import tarfile
from pathlib import Path

import pytest

from boilerhouse.operations.documents.file_sets import bill_files
from boilerhouse.operations.documents.formats import Format
from boilerhouse_models.accounting.billing.bill import Bill


@pytest.mark.parametrize("rules", ["de", "cz"])
def test_they_print_unchanged(rules):
    with tarfile.open(Path(__file__).parent / "printed-0.1.0/statements.tar.xz") as archive:
        kept = {
            Path(each.name).name: archive.extractfile(each).read()
            for each in archive
            if each.name.startswith(rules)
        }
    bill = Bill.model_validate_json(kept.pop("bill.json"))
    makers = bill_files(bill, [Format.HTML, Format.CSV], None, None, draft=False)
    assert len(kept) == 6
    assert {name: make() for name, make in makers.items()} == kept
