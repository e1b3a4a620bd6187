"""The opaque keys at the end of IRIs. Changing how they are derived would change published IRIs."""

from hashlib import blake2b

KEY_LENGTH = 20


def make_key(*parts: str) -> str:
    """Hash the parts into a key of 80 bits.

    Among ten million units, the chance that two keys collide is below one in ten billion.
    """
    return blake2b("\x1f".join(parts).encode("utf-8", "replace"), digest_size=KEY_LENGTH // 2).hexdigest()


def gnd_key(gnd_id: str) -> str:
    """Return the key of the agent, place or subject that has this GND id."""
    return make_key("gnd", gnd_id)


def authority_key(record_id: str) -> str:
    """Return the key of an agent that an archive's own authority record describes."""
    return make_key("authority", record_id)
