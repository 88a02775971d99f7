"""The tables of the history, as the steps that lead from an empty file to each version."""

_TO_VERSION_1 = (
    # `own` marks what the user added or imported; `revision` is the change that last set the row.
    """CREATE TABLE words (text TEXT, pinyin TEXT, picks INTEGER NOT NULL, own INTEGER NOT NULL,
       revision INTEGER NOT NULL, PRIMARY KEY (text, pinyin)) WITHOUT ROWID""",
    "CREATE INDEX words_by_revision ON words (revision)",
    "CREATE TABLE phrases (keys TEXT NOT NULL, text TEXT NOT NULL, UNIQUE (keys, text))",
    """CREATE TABLE habits (keys_digest BLOB, text TEXT, pinyin TEXT NOT NULL,
       streak INTEGER NOT NULL, revision INTEGER NOT NULL,
       PRIMARY KEY (keys_digest, text)) WITHOUT ROWID""",
    "CREATE TABLE clock (revision INTEGER NOT NULL, last_removal INTEGER NOT NULL)",
    "INSERT INTO clock VALUES (0, 0)",
)
_TO_VERSION_2 = (
    "ALTER TABLE phrases ADD COLUMN position INTEGER NOT NULL DEFAULT 1",
    "ALTER TABLE phrases ADD COLUMN is_template INTEGER NOT NULL DEFAULT 0",
    # Each revision gets a random stamp, which a copy of the words at that revision carries too.
    # While the stamp is here, the copy lacks only later revisions. Removing a word takes away the
    # stamps of all copies that may hold it: those from the revision `since` which it has existed.
    "CREATE TABLE stamps (revision INTEGER PRIMARY KEY, stamp INTEGER NOT NULL)",
    "INSERT INTO stamps SELECT revision, random() FROM clock",
    "ALTER TABLE words ADD COLUMN since INTEGER NOT NULL DEFAULT 0",
    """CREATE TRIGGER unstamp AFTER DELETE ON words
       BEGIN DELETE FROM stamps WHERE revision >= old.since; END""",
)

MIGRATIONS = (_TO_VERSION_1, _TO_VERSION_2)
VERSION = len(MIGRATIONS)

#: Lets a reader, which must not change the file, query version 1 as if it were the present one.
VIEWS_OF_VERSION_1 = (
    """CREATE TEMP VIEW phrases AS
       SELECT rowid AS rowid, keys, text, 1 AS position, 0 AS is_template FROM main.phrases""",
    "CREATE TEMP VIEW stamps AS SELECT 0 AS revision, 0 AS stamp WHERE 0",
)
