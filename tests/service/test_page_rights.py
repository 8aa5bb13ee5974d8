"""What each kind of user may do on every page."""

import re
from contextlib import ExitStack

import pytest

from browsing import hidden, signed_in
from regledger import Ledger
from regledger.service import web
from regledger.service.web import sign_in

TOWN = "musterstadt-strom"
EVERYONE = {"admin", "writer", "reader", "town", "tso", "billing"}
OF_TOWN = EVERYONE - {"tso"}
WRITERS = EVERYONE - {"reader"}
# Who gets past the check of rights. Any other page of the town is for all who see it, and any
# other form of the town for all who write there.
ALLOWED = {
    **dict.fromkeys(("/", "/networks", "/handbook", "/template.xlsx"), EVERYONE),
    **dict.fromkeys(("/batches", "/impact", "/documents/{kind}/{year}"), EVERYONE),
    **dict.fromkeys(("/record", "/upload", "/confirm"), WRITERS),
    "/tokens": {"admin"},
    "/move-in": {"admin"},
    # The demo has no batch.
    "/batches/{number}": set(),
}
VALUES = {"stream": TOWN, "year": 2024, "number": 1, "figure": "cap", "tab": "caps"}
FORMS = {
    "/record": {"type": "revenue_reported"},
    "/confirm": {"events": "[]"},
    "/networks/{stream}/cost-review/take-over": {"other": TOWN},
    "/networks/{stream}/done": {"deadline": "customer_notice 2024"},
    "/networks/{stream}/duties/{kind}/filed": {"amount": "no number"},
}
# These forms lead straight to an event that is no revenue.
NOT_FOR_BILLING = ("/networks/{stream}/done",)
# Whoever sees a network may have its form filled in.
ONLY_READING = ("/networks/{stream}/cost-review/form",)


def routes():
    for module in web.MODULES:
        for route in module.router.routes:
            yield from ((method, route.path) for method in route.methods)


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_every_page_admits_exactly_those_it_should(demo_service):
    assert sign_in not in web.MODULES
    with ExitStack() as stack, Ledger(demo_service.location) as ledger:
        before = ledger.position()
        browsers = {who: stack.enter_context(signed_in(demo_service, who)) for who in EVERYONE}
        csrf = {who: hidden(each.get("/handbook"), "csrf") for who, each in browsers.items()}
        for method, template in routes():
            kind = "years" if "enter" in template else "account"
            path = re.sub(r"\{(\w+)\}", lambda name: str(VALUES.get(name[1], kind)), template)  # noqa: B023
            usual = OF_TOWN if method == "GET" or template in ONLY_READING else OF_TOWN & WRITERS
            allowed = ALLOWED[template] if "{stream}" not in template else usual
            allowed = allowed - ({"billing"} if template in NOT_FOR_BILLING else set())
            for who, browser in browsers.items():
                form = {"csrf": csrf[who], **FORMS.get(template, {})} if method == "POST" else None
                status = browser.request(method, path, data=form).status_code
                assert status < 500 and (status not in (403, 404)) == (who in allowed), (
                    method,
                    path,
                    who,
                    status,
                )
            nobody = demo_service.request(method, path)
            assert nobody.headers["location"].startswith("/sign-in"), (method, path)
        assert ledger.position() == before
    for who in ("expired", "monitor"):
        with pytest.raises(AssertionError), signed_in(demo_service, who):
            pass
