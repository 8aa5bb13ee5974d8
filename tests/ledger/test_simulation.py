"""A seeded life of a ledger, in which every answer once given is given again."""

from contextlib import ExitStack
from random import Random

from regledger import InvalidEvents, Ledger, NotFound, Unanswerable
from support import (
    approved,
    cost,
    decision,
    event,
    index,
    keyed,
    rate,
    registered,
    retraction,
    revenue,
)

NAMES = ("a", "b")


def any_event(random):
    name, year = random.choice(NAMES), random.randrange(2019, 2026)
    amount, day = random.randrange(-9999, 9999), f"{random.randrange(2018, 2026)}-06-15"
    items = {item: 1000 for item in ("upstream_network", "training") if random.random() < 0.7}
    return random.choice(
        [
            decision(
                random.choice((3, 4)),
                name,
                day,
                efficiency=f"0.{random.randrange(60, 99)}",
                non_controllable=items,
            ),
            revenue(year, 1_000_000 + amount, name, day),
            revenue(year, 900_000 + amount, name, day),
            cost(year, "upstream_network", random.choice(("planned", "actual")), amount, name, day),
            approved(year, amount, name, day),
            event("quality_element_set", name, day, year=year, amount=amount),
            index(year, random.randrange(95, 130), stream=random.choice(("public", name)), on=day),
            rate(year, f"0.0{random.randrange(10, 50)}", on=day),
        ]
    )


def answer(ledger, question, arguments, when):
    try:
        return getattr(ledger, question)(*arguments, **when).model_dump_json()
    except (NotFound, Unanswerable) as refusal:
        return str(refusal)


def test_no_answer_changes_through_corrections_restarts_and_rebuilds(ledger, location, effort):
    ledger.record(
        [
            draft
            for name in NAMES
            for draft in (registered(name), decision(3, name), decision(4, name))
        ]
    )
    random, given, recorded, done = Random(6), [], [], set()
    with ExitStack() as opened:
        # Two of them, so that each must notice what the other has written.
        ledgers = [opened.enter_context(Ledger(location)) for _ in range(2)]
        for step in range(150 * effort):
            which = random.randrange(2)
            one = ledgers[which]
            (act,) = random.choices(
                ["record", "replace", "retract", "refused", "restart", "rebuild"],
                [8, 2, 2, 1, 1, 1],
            )
            new = [keyed(f"k{step}-{n}", any_event(random)) for n in range(random.randrange(1, 4))]
            if act in ("replace", "retract") and recorded:
                old = recorded.pop(random.randrange(len(recorded)))
                instead = old | {
                    "key": f"r{step}",
                    "replaces": old["key"],
                    "occurred_on": "2020-02-02",
                }
                one.record(instead if act == "replace" else retraction(old["key"], old["stream"]))
            elif act == "record":
                one.record(new)
                recorded += new
            elif act == "refused":
                try:
                    one.record([*new, retraction("no such key", "a")])
                except InvalidEvents:
                    done.add("was refused")
            elif act == "restart":
                one.close()
                one = ledgers[which] = opened.enter_context(Ledger(location))
            elif act == "rebuild":
                one.rebuild()
            done.add(act)

            name = random.choice(NAMES)
            asked = random.choice(
                [
                    ("caps", [name]),
                    ("account", [name]),
                    ("explain", [name, "cap", 2024]),
                    ("networks", [2024]),
                    ("events", [name]),
                ]
            )
            when = {"as_of": random.choice((None, None, "2022-12-31"))}
            given.append((*asked, when | {"position": one.position()}, answer(one, *asked, when)))
            *again, expected = random.choice(given)
            assert answer(random.choice(ledgers), *again) == expected
    assert len(done) == 7
    assert len({expected for *_, expected in given}) > 100
    with Ledger(location) as fresh:
        for *again, expected in given:
            assert answer(fresh, *again) == expected
        assert fresh.verify().intact
