"""`token add`, `token list` and `token revoke`. They act at once, also on a running API."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    open_context,
    print_json,
    print_table,
    warn,
)
from boilerhouse_models.basics.errors import BoilerhouseError

if TYPE_CHECKING:
    from boilerhouse.operations.access.tokens import TokenStore

token = typer.Typer(help="Make, list and revoke tokens.", no_args_is_help=True)


@token.command()
def add(
    name: Annotated[str, typer.Argument(help="Whose it is, as the audit trail will say.")],
    role: Annotated[str, typer.Option(help="viewer, operator, admin or tenant.")],
    flat: Annotated[str | None, typer.Option(help="For a tenant.")] = None,
    tenant: Annotated[str | None, typer.Option(help="Default: who lives there today.")] = None,
    days: Annotated[
        float | None, typer.Option(min=0.001, max=36_500, help="Default: until it is revoked.")
    ] = None,
    all_sites: Annotated[
        bool, typer.Option("--all-sites", help="Default: only that of --site.")
    ] = False,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Make a token. It is shown this once, and stored hashed."""
    from boilerhouse.cli.billing_options import open_accounts
    from boilerhouse.operations.access.token_views import NewToken, token_view, with_tenant
    from boilerhouse.operations.access.tokens import Grant, TokenStore
    from boilerhouse_models.site.yaml_file.error_messages import checked

    sites = None if all_sites else [open_context(site, data_dir).site.id]
    keys = {"name": name, "role": role, "sites": sites, "flat": flat, "tenant": tenant}
    grant = checked(Grant, keys)
    if flat:
        with open_accounts(site, data_dir) as accounts:
            grant = with_tenant(grant, accounts)
    if not data_dir.is_dir():
        warn(
            f"{data_dir} is new. If Boilerhouse runs on another folder, name that with --data-dir."
        )
    with closing(TokenStore(data_dir)) as token_store:
        made, secret = token_store.add(grant, "command line", days)
    if as_json:
        print_json(NewToken(**dict(token_view(made)), token=secret))
    else:
        print(secret)
        warn(f"This is the {made.role} token of '{name}'. It cannot be shown again.")


@token.command("list")
def list_tokens(
    site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR, as_json: JsonOption = False
) -> None:
    """List the tokens of all sites in the data folder."""
    from boilerhouse.operations.access.token_views import token_view

    with closing(_existing(data_dir)) as token_store:
        views = [token_view(token_record) for token_record in token_store.records().values()]
    if as_json:
        print_json(views)
        return
    rows = [
        (v.name, v.role, ", ".join(v.sites or ["all"]), v.flat, v.tenant, v.expires, v.revoked)
        for v in views
    ]
    print_table(
        "Tokens", ("Name", "Role", "Sites", "Flat", "Tenant", "Expires", "Revoked"), rows, 7
    )


@token.command()
def revoke(name: str, site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR) -> None:
    """End a token for good."""
    with closing(_existing(data_dir)) as token_store:
        token_store.revoke(name)
    print(f"Revoked '{name}'.")


def _existing(data_dir: Path) -> "TokenStore":
    from boilerhouse.operations.access.tokens import TokenStore

    if not data_dir.is_dir():
        raise BoilerhouseError(f"There is no data folder {data_dir}. Name it with --data-dir.")
    return TokenStore(data_dir)
