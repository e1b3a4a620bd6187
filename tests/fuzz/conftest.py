"""Property tests: few and seeded by default. FASZIKEL_FUZZ=20000 tries so many new examples for each."""

import os

import pytest
from hypothesis import HealthCheck, settings

_EXAMPLES = int(os.environ.get("FASZIKEL_FUZZ", "0"))

settings.register_profile(
    "fuzz",
    max_examples=_EXAMPLES or 100,
    derandomize=not _EXAMPLES,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


@pytest.fixture(scope="session")
def profiles():
    from faszikel.shapes.profiles.loading import built_in_profiles, load_profile

    return [load_profile(name) for name in built_in_profiles()]
