import pytest

from coterie.errors import StoreError
from coterie.store.migrations import Migration, migrate, shipped


def test_a_second_run_applies_nothing(db):
    assert migrate(db) == []
    assert db.query("MATCH (m:CrawlMigration) RETURN m.version AS v ORDER BY v").v.tolist() == [
        m.version for m in shipped()
    ]


def test_a_migration_that_crashed_before_its_record_runs_again(db):
    db.query("MATCH (m:CrawlMigration) DELETE m", write=True)
    assert migrate(db) == [migration.version for migration in shipped()]


def test_a_database_from_a_newer_coterie_is_refused(db):
    older = [Migration(0, "RETURN 1;")]
    with pytest.raises(StoreError, match="newer Coterie"):
        migrate(db, older)


def test_an_edited_migration_is_refused(db):
    with pytest.raises(StoreError, match="differs"):
        migrate(db, [Migration(each.version, each.text + " ") for each in shipped()])


def test_the_index_of_a_constraint_that_a_crash_left_unfinished_is_replaced(db):
    db.query("DROP CONSTRAINT coterie_draft_key", write=True)
    db.query("CREATE INDEX coterie_draft_key FOR (d:CrawlDraft) ON (d.crawl, d.name)", write=True)
    db.query("MATCH (m:CrawlMigration) DELETE m", write=True)
    migrate(db)
    assert "coterie_draft_key" in set(db.query("SHOW CONSTRAINTS YIELD name").name)


def test_an_attribute_of_0_1_0_keeps_its_name_now_that_coterie_has_taken_it(db, name):
    db.import_graph([("a", "b")], name)
    as_released = """MATCH (c:Crawl {name: $c}), (n:CrawlNode {crawl: $c}) SET c.version = '0.1.0' REMOVE n.fetched_at
        WITH n WHERE n.id = 'a' SET n += {fetched_at: 'May', excluded: false, attr_excluded: 'other', map_x: 2.5}"""
    db.query(as_released, write=True, c=name)
    for _ in range(2):
        db.query("MATCH (m:CrawlMigration {version: 2}) DELETE m", write=True)
        assert migrate(db) == [2]
    values = {"fetched_at": "May", "excluded": False, "attr_excluded": "other", "map_x": 2.5}
    assert db.graph(name).attributes == {key: {"a": value} for key, value in values.items()}
