"""A run of large batches leaves the write lock to small appends."""

from types import SimpleNamespace

import anyio
import pytest

from regledger.service import lock_share


@pytest.mark.parametrize(
    ("batch_took", "small_append_ago", "rest"), [(1, 0.5, 2), (4, 0.5, 5), (1, 3, 0), (1, None, 0)]
)
def test_a_large_batch_rests_only_beside_small_appends(
    monkeypatch, batch_took, small_append_ago, rest
):
    now, share = [100.0], lock_share.LockShare()
    monkeypatch.setattr(lock_share, "time", SimpleNamespace(monotonic=lambda: now[0]))

    async def story():
        async with share.large_batch():
            if small_append_ago:
                now[0] = 100 + batch_took - small_append_ago
                share.note_small_append()
            now[0] = 100 + batch_took

    anyio.run(story)
    assert share.seconds_to_rest() == rest
