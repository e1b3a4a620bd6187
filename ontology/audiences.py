"""The three audiences, from the one that sees least to the one that sees everything."""

PUBLIC = "public"
READING_ROOM = "reading-room"
STAFF = "staff"
AUDIENCES = (PUBLIC, READING_ROOM, STAFF)


def may_see(audience: str, needed: str) -> bool:
    """True if `audience` has at least the rights of the audience `needed`."""
    return AUDIENCES.index(audience) >= AUDIENCES.index(needed)
