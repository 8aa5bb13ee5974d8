"""The pages of a real server: over plain HTTP, and in Chromium."""

import html
import re
import shutil
from contextlib import contextmanager
from html.parser import HTMLParser
from io import BytesIO

import httpx
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from support import lacking


def hidden(page, name):
    return html.unescape(re.search(rf'name="{name}" value="([^"]*)"', page.text)[1])


class Form(HTMLParser):
    """A page's first form with that button, to fill in by its fields' labels."""

    def __init__(self, browser, page, button):
        super().__init__()
        self._browser, self._forms, self._select = browser, [], None
        self.feed(page.text)
        parts = page.text.split("<form")[1:]
        number = next(n for n, part in enumerate(parts) if f">{button}</button>" in part)
        self._action, self.values, self._names = self._forms[number]
        pressed = re.search(rf"<button([^>]*)>{button}</button>", parts[number])[1]
        for name, value in re.findall(r'name="(\w+)"(?: value="([^"]*)")?', pressed):
            self.values[name] = value

    def handle_starttag(self, tag, pairs):
        given = dict(pairs)
        if tag == "form":
            self._forms.append((given.get("action"), {}, {}))
        elif tag in ("input", "select") and self._forms and "name" in given:
            _, values, names = self._forms[-1]
            self._select = names[given.get("aria-label")] = given["name"]
            if given.get("type") != "checkbox" or "checked" in given:
                values[given["name"]] = given.get("value", "")
        elif tag == "option" and "selected" in given:
            self._forms[-1][1][self._select] = given["value"]

    def send(self, entries=None):
        typed = {self._names.get(label, label): text for label, text in (entries or {}).items()}
        return self._browser.post(self._action, data=self.values | typed)


def text_of_pdf(content):
    return " ".join(" ".join(p.extract_text() for p in PdfReader(BytesIO(content)).pages).split())


@contextmanager
def signed_in(service, who, language="en"):
    headers = {"Accept-Language": language}
    with httpx.Client(
        base_url=service.url, trust_env=False, headers=headers, timeout=60
    ) as browser:
        form = {"csrf": hidden(browser.get("/sign-in"), "csrf"), "token": service.tokens[who]}
        assert browser.post("/sign-in", data=form).status_code == 303
        yield browser


@contextmanager
def chromium(service, locale):
    program = shutil.which("chromium") or lacking("Chromium is not installed")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        size = {"width": 1400, "height": 900}
        page = browser.new_context(locale=locale, base_url=service.url, viewport=size).new_page()
        complaints = []
        page.on("console", lambda m: "Content Security" in m.text and complaints.append(m.text))
        page.on("pageerror", complaints.append)
        yield page
        browser.close()
    assert complaints == []


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page.text)).split())
