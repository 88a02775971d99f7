-- A store as release 0.1 wrote it. Every later release must open it.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE clock (revision INTEGER NOT NULL, last_removal INTEGER NOT NULL);
INSERT INTO "clock" VALUES(4,0);
CREATE TABLE habits (keys_digest BLOB, text TEXT, pinyin TEXT NOT NULL,
       streak INTEGER NOT NULL, revision INTEGER NOT NULL,
       PRIMARY KEY (keys_digest, text)) WITHOUT ROWID;
INSERT INTO "habits" VALUES(X'22313EEF84E81863','螫','shi',3,4);
CREATE TABLE phrases (keys TEXT NOT NULL, text TEXT NOT NULL, UNIQUE (keys, text));
INSERT INTO "phrases" VALUES('dz','某路1号');
CREATE TABLE words (text TEXT, pinyin TEXT, picks INTEGER NOT NULL, own INTEGER NOT NULL,
       revision INTEGER NOT NULL, PRIMARY KEY (text, pinyin)) WITHOUT ROWID;
INSERT INTO "words" VALUES('栖云阁','qi yun ge',0,1,1);
INSERT INTO "words" VALUES('螫','shi',3,0,4);
CREATE INDEX words_by_revision ON words (revision);
COMMIT;
