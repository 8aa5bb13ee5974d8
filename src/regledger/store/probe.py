"""A trial write, for monitoring. Only a real commit shows that a disk is full or read-only."""

import secrets

from sqlalchemy import delete, insert

from regledger.store.database import Database
from regledger.store.tables import sign_ins

# No cookie has this digest, and the row counts as expired, so nobody can sign in with it.
_DIGEST = "trial-write"
# This is more than an ordinary append writes, so that on a full disk the trial fails first.
_BYTES = 32 * 2**10


def try_writing(database: Database) -> bool:
    """Commits a row that means nothing. Returns False, at once, if the write lock is taken.

    The row stands among the browsers' sign-ins, which are neither backed up nor audited.
    """
    with database.reading() as connection, database.locked_if_free(connection) as has_lock:
        if has_lock:
            # Random, so that the database can neither compress it nor find it unchanged.
            filler = secrets.token_hex(_BYTES // 2)
            connection.execute(delete(sign_ins).where(sign_ins.c.digest == _DIGEST))
            connection.execute(insert(sign_ins).values(digest=_DIGEST, token=filler, expires_at=""))
    return has_lock
