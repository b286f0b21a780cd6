from concurrent.futures import ThreadPoolExecutor

import pytest

from coterie.services.crawl.checking import check
from stored import wait_for

NODE = "MATCH (n:CrawlNode {crawl: $c, visit_order: 3}) "
LINK = "MATCH (a:CrawlNode {crawl: $c})-[r:LINKS_TO]->(b) WITH a, r, b LIMIT 1 "


@pytest.mark.parametrize(
    ("damage", "broken"),
    [
        (NODE + "SET n.visit_order = 4", "without gaps"),
        (NODE + "SET n.state = 'frontier'", "state fits"),
        (NODE + "SET n.community = 999", "live membership"),
        (NODE + "MATCH (n)-[m:MEMBER_OF]->() DELETE m", "number of members"),
        (NODE + "CREATE (n)-[:LINKS_TO]->(n)", "joins two nodes"),
        (LINK + "DELETE r", "edges are as many"),
        (LINK + "CREATE (a)-[:LINKS_TO]->(b)", "stored twice"),
        (LINK + "CREATE (b)-[:LINKS_TO]->(a)", "stored twice"),
        ("MATCH (b:CrawlBatch {crawl: $c}) DELETE b", "journal"),
    ],
)
def test_each_kind_of_damage_is_found(db, name, damage, broken):
    db.crawl("example:karate", name, max_nodes=20)
    assert not check(db, name).faults.any()
    db.query(damage, write=True, c=name)
    assert check(db, name).query("faults > 0").check.str.contains(broken).any()
    db.delete(name)


def test_the_command_exits_with_1_and_names_what_is_broken(db, cli, name):
    db.crawl("example:karate", name, max_nodes=20)
    assert "checks hold" in cli("db", "check", name).out
    db.query(LINK + "DELETE r", write=True, c=name)
    assert "the edges are as many as recorded" in cli("db", "check", name, code=1).out
    assert sum(row["faults"] for row in cli("db", "check", name, "--json", code=1).json) == 1
    db.delete(name)


def test_a_check_waits_for_the_last_commit_of_a_killed_crawl(db, name):
    db.crawl("example:karate", name)
    db.query("MATCH (c:Crawl {name: $c}) SET c.status = 'running', c.edges = 70", c=name, write=True)
    with ThreadPoolExecutor() as pool, db.session(write=True) as session, session.begin_transaction() as last:
        last.run("MATCH (c:Crawl {name: $c}) SET c.edges = 78", c=name).consume()
        checks = pool.submit(db.check, name)
        waiting = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked'"
        wait_for(lambda: checks.done() or len(db.query(waiting)))
        last.commit()
    assert not checks.result().faults.any()
