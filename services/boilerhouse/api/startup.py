"""The REST server of `run`, with the first token of its site or folder of sites."""

from pathlib import Path

from boilerhouse.api.server import RestServer
from boilerhouse.infrastructure.runtime.site_files import SiteFiles
from boilerhouse.operations.access.first_token import first_token
from boilerhouse.operations.access.tokens import TokenStore


def rest_server(
    files: SiteFiles,
    data_dir: Path,
    host: str,
    port: int,
    requests_per_s: float,
    tls: tuple[Path, Path] | None,
) -> RestServer:
    if files.is_folder:
        token_file = data_dir / "admin.token"  # No site's folder can have this name.
    else:
        (context,) = files.contexts.values()
        token_file = context.path("admin-token")
    token_store = TokenStore(data_dir, first_token(token_file))
    return RestServer(host, port, token_store, requests_per_s, files, tls)
