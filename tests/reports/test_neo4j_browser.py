"""Neo4j Browser, served for the built-in server."""

from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect

from coterie.services.admin.browsing import browser
from coterie.services.connecting import external_address
from coterie.services.querying import query_script

pytestmark = pytest.mark.slow


def test_a_library_query_runs_when_it_is_pasted(db, name, chromium):
    if external_address():
        pytest.skip("only the built-in server is offered a Browser")
    db.crawl("example:florentine", name)
    with browser(0) as served, chromium.new_context() as context:
        assert httpx.get(served["url"] + "absent.js", trust_env=False).status_code == 404
        page = context.new_page()
        page.goto(served["url"])
        page.get_by_test_id("username").fill(served["username"])
        page.get_by_test_id("password").fill(Path(served["password_file"]).read_text().strip())
        page.get_by_test_id("connect").click()
        expect(page.get_by_text("You are connected")).to_be_visible(timeout=30_000)
        statements = query_script("hubs", {"crawl": name, "limit": 1}).split("\n", 1)
        for statement, answer in zip(statements, ("Successfully set your parameters", "Medici"), strict=True):
            page.locator("#monaco-main-editor").click()
            page.keyboard.insert_text(statement)
            page.get_by_test_id("editor-Run").click()
            expect(page.get_by_test_id("frame").first).to_contain_text(answer, timeout=20_000)


def test_a_server_of_ones_own_is_pointed_to_its_browser(db, cli, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", db.address.uri)
    assert "its own Browser" in cli("db", "browser", code=2).err
