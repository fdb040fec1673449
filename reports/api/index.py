from rest_framework.request import Request

from rating_site.api.access import READERS
from rating_site.api.endpoint import Endpoint, operation

from .answers import address

_ENTRIES = (
    "ratings", "enterprises", "methods", "sectors", "regions", "uploads", "drafts", "jobs",
    "schema", "docs",
)  # fmt: skip


class Index(Endpoint):
    @operation("read_index", READERS, dict)
    def get(self, request: Request) -> dict[str, str]:
        """The address of each list."""
        return {name: address(request, name) for name in _ENTRIES}
