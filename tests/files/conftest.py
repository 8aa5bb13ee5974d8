import pytest

from tables import Desk


@pytest.fixture
def desk():
    desk = Desk()
    with desk.ledger:
        yield desk
