"""The sites that a server answers for."""

from boilerhouse.api.backend import Backend
from boilerhouse.infrastructure.bus.client import UnreachableError
from boilerhouse.infrastructure.runtime.site_files import SiteFiles, claims_of
from boilerhouse.operations.access.tokens import Grant
from boilerhouse_models.basics.errors import BoilerhouseError, find


class Sites:
    def __init__(self, files: SiteFiles) -> None:
        self.backends: dict[str, Backend] = {}
        self.known: set[str] = set()
        self.files = files

    def within(self, grant: Grant) -> dict[str, Backend]:
        return {name: each for name, each in sorted(self.backends.items()) if grant.reaches(name)}

    def check_may_command(self, backend: Backend) -> None:
        """Raises if another site here already moves some of its equipment."""
        wanted = claims_of(backend.site.in_mode("auto"))
        for other in (each for each in self.backends.values() if each is not backend):
            for claimed in wanted.keys() & claims_of(other.site).keys():
                raise BoilerhouseError(f"Another site {wanted[claimed]}. Put it in shadow first.")

    def find(self, site_id: str, grant: Grant) -> Backend:
        if site_id in self.backends:
            return self.backends[site_id]
        if site_id in self.known:
            raise UnreachableError(f"Site '{site_id}' is starting, or has been stopped.")
        return find("site", site_id, self.within(grant))
