-- A store of format version 2. Every later release must open it.
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE clock (revision INTEGER NOT NULL, last_removal INTEGER NOT NULL);
INSERT INTO "clock" VALUES(4,0);
CREATE TABLE habits (keys_digest BLOB, text TEXT, pinyin TEXT NOT NULL,
       streak INTEGER NOT NULL, revision INTEGER NOT NULL,
       PRIMARY KEY (keys_digest, text)) WITHOUT ROWID;
INSERT INTO "habits" VALUES(X'22313EEF84E81863','螫','shi',3,4);
CREATE TABLE phrases (keys TEXT NOT NULL, text TEXT NOT NULL, position INTEGER NOT NULL DEFAULT 1, is_template INTEGER NOT NULL DEFAULT 0, UNIQUE (keys, text));
INSERT INTO "phrases" VALUES('dz','某路1号',2,0);
CREATE TABLE stamps (revision INTEGER PRIMARY KEY, stamp INTEGER NOT NULL);
INSERT INTO "stamps" VALUES(0,-6855938977051641350);
INSERT INTO "stamps" VALUES(1,-8309404297572608203);
INSERT INTO "stamps" VALUES(2,-1135356238563068587);
INSERT INTO "stamps" VALUES(3,8207139075109953058);
INSERT INTO "stamps" VALUES(4,-1422227535190254681);
CREATE TABLE words (text TEXT, pinyin TEXT, picks INTEGER NOT NULL, own INTEGER NOT NULL,
       revision INTEGER NOT NULL, since INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (text, pinyin)) WITHOUT ROWID;
INSERT INTO "words" VALUES('栖云阁','qi yun ge',0,1,1,1);
INSERT INTO "words" VALUES('螫','shi',3,0,4,2);
CREATE INDEX words_by_revision ON words (revision);
CREATE TRIGGER unstamp AFTER DELETE ON words
       BEGIN DELETE FROM stamps WHERE revision >= old.since; END;
COMMIT;
