"""The reports of experiments and of an evolution."""

import re

import pandas as pd
from playwright.sync_api import expect

from coterie.lab.papers import Reproduction
from coterie.services.reporting import report_result


def test_a_race(cli, opened, tmp_path):
    words = ["example:karate", "--truth", "club", "--runs", 3, "--workers", 1, "--strategy", "mfc", "--strategy", "dfs"]
    summary = cli("experiment", "crawlers", *words, "--report", tmp_path / "r.html", "--json").json["summary"]
    page = opened(tmp_path / "r.html")
    expect(page.locator("#findings")).to_contain_text(f"dfs {summary[1]['recall_mean']:.0%}")
    assert {"mfc", "dfs"} <= set(page.locator("#recall-by-requests text").all_text_contents())


def test_a_sweep(cli, tmp_path):
    words = ["--method", "leiden", "--values", "0,1", "--runs", 2, "--workers", 1]
    cli("experiment", "detectors", *words, "--report", tmp_path / "r.md")
    assert "| leiden | 1 | 2 | 1.00 ± 0.00 |" in (tmp_path / "r.md").read_text("utf-8")
    assert ".html or .md" in cli("experiment", "detectors", "--report", tmp_path / "r.doc", code=2).err


def test_the_papers(opened, tmp_path):
    row = {"paper": "mfc", "item": "Table 1", "case": "a", "measure": "Q", "claim": None, "std": None, "runs": 1}
    rows = [row | {"published": 0.4, "measured": measured, "agrees": measured > 0.3} for measured in (0.41, 0.2)]
    report_result(Reproduction(pd.DataFrame(rows)), tmp_path / "r.html", figures=tmp_path)
    expect(opened(tmp_path / "r.html").locator("#findings")).to_have_text("1 of 2 published values are met.")


def test_an_evolution(cli, opened, tmp_path):
    (tmp_path / "timed.txt").write_text("source target time\na b 1\nb c 2\na c 3\nd e 8\ne f 9\nd f 10\n")
    cli("evolution", tmp_path / "timed.txt", "--windows", 2, "--cumulative", "--report", tmp_path / "r.html")
    findings = opened(tmp_path / "r.html").locator("#findings")
    expect(findings).to_contain_text(re.compile("from 3 to 6 nodes.*1 continued.*1 appeared"))
