"""`reset-billing`."""

from boilerhouse.cli.common import DATA_DIR, SITE_FILE, DataOption, SiteOption, open_context


def reset_billing(site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR) -> None:
    """Begin a new billing.sqlite, after the old one was lost and no backup has it."""
    from boilerhouse.operations.billing.ledger import FILE_NAME, begin_again

    path = open_context(site, data_dir).folder / FILE_NAME
    begin_again(path)
    print(
        f"{path} is new. Enter the prices and tenants again. Every period starts at revision 1, "
        "so give a reason when you issue one that tenants have had before."
    )
