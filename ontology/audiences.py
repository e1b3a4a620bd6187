"""The three audiences, from the one that sees least to the one that sees everything."""

PUBLIC = "public"
READING_ROOM = "reading-room"
STAFF = "staff"
AUDIENCES = (PUBLIC, READING_ROOM, STAFF)


def may_see(audience: str, needed: str) -> bool:
    """Whether `audience` may see what is meant for `needed` and those who see more."""
    return AUDIENCES.index(audience) >= AUDIENCES.index(needed)
