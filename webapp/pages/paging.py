"""Which part of a long list a request asks for."""

from dataclasses import dataclass

from flask import request


def whole_number(name: str) -> int | None:
    """A parameter that is none counts as absent."""
    text = request.args.get(name, "").strip()
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


@dataclass(frozen=True)
class ListPage:
    number: int
    size: int
    total: int

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    @property
    def last(self) -> int:
        return max(1, -(-self.total // self.size))

    @property
    def nearby(self) -> list[int | None]:
        """The pages to offer, with None for a gap."""
        shown = {1, self.last, *range(max(1, self.number - 2), min(self.last, self.number + 2) + 1)}
        return [
            n for page in sorted(shown) for n in ([page] if page - 1 in shown or page == 1 else [None, page])
        ]


def asked_page(size: int, total: int) -> ListPage:
    """Beyond the end, the last."""
    last = ListPage(1, size, total).last
    return ListPage(min(whole_number("page") or 1, last), size, total)
