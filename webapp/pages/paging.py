"""Reads from a request which page of a long list it asks for."""

from dataclasses import dataclass

from flask import request


def requested_number(name: str) -> int | None:
    """Return a query parameter as a number, or None if it is absent or no whole number."""
    text = request.args.get(name, "").strip()
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


@dataclass(frozen=True)
class ListPage:
    """One page of a list with `total` entries. The first page has the number 1."""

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
        """Return the page numbers that the pager offers, with None for a gap."""
        shown = {1, self.last, *range(max(1, self.number - 2), min(self.last, self.number + 2) + 1)}
        numbers: list[int | None] = []
        for number in sorted(shown):
            if number > 1 and number - 1 not in shown:
                numbers.append(None)
            numbers.append(number)
        return numbers


def requested_page(size: int, total: int) -> ListPage:
    """Return the page that ?page= names. A number beyond the end gives the last page."""
    last = ListPage(1, size, total).last
    return ListPage(min(requested_number("page") or 1, last), size, total)
