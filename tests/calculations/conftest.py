import pytest


@pytest.fixture
def location(locations):
    """A calculation never sees the database. The properties and the demo run on both."""
    return locations("sqlite")
