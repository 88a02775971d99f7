"""How many gold words find their sentence in an FTS5 index, with our search mode and jieba's.

python -m benchmarks.search_recall GOLD...
"""

import logging
import sqlite3
import sys
from collections.abc import Callable
from contextlib import closing
from functools import partial

import jieba

import imesys
from imesys.evaluation.corpora import read_corpus

SENTENCES = 500

Cut = Callable[[str], list[str]]


def found(sentences: list[list[str]], index_words: Cut, query_words: Cut) -> list[bool]:
    with closing(sqlite3.connect(":memory:")) as db:
        db.execute("CREATE VIRTUAL TABLE notes USING fts5(words)")
        rows = enumerate(" ".join(index_words("".join(words))) for words in sentences)
        db.executemany("INSERT INTO notes (rowid, words) VALUES (?, ?)", rows)

        def finds(query: str, row: int) -> bool:
            terms = " ".join(f'"{word}"' for word in query_words(query))
            hits = db.execute("SELECT 1 FROM notes(?) WHERE rowid = ?", (terms, row))
            return bool(hits.fetchall())

        return [
            finds(word, row)
            for row, words in enumerate(sentences)
            for word in set(words)
            if len(word) > 1 and word.isalnum()
        ]


def main() -> None:
    jieba.setLogLevel(logging.WARNING)
    for path in sys.argv[1:]:
        sentences = [sentence.words for sentence in read_corpus(path)[:SENTENCES]]
        ours = found(sentences, partial(imesys.segment, search=True), imesys.segment)
        theirs = found(sentences, jieba.lcut_for_search, jieba.lcut)
        shares = (f"{100 * sum(hits) / len(hits):.1f}" for hits in (ours, theirs))
        print(f"| {path} | {len(ours):,} |", " | ".join(shares), "|")


if __name__ == "__main__":
    main()
