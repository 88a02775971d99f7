"""Files that people take for text but that are not, known by their first bytes."""

SIGNATURE_BYTES = 10

_WORKBOOK = "save the sheet as CSV"
_DOCUMENT = "save it as plain text (.txt)"
_UNPACK = "unpack it first (only gzip and xz are read as they are)"

_ZIP = b"PK\x03\x04"
# Office files are ZIP archives. The names of their members, which are not compressed, tell which.
_ZIP_MEMBERS = {
    b"xl/workbook": f"an Excel workbook; {_WORKBOOK}",
    b"xl/worksheets/": f"an Excel workbook; {_WORKBOOK}",
    b"word/document": f"a Word document; {_DOCUMENT}",
    b"word/_rels/": f"a Word document; {_DOCUMENT}",
    b"ppt/slide": "a PowerPoint presentation; copy its text into a text file",
    b"opendocument.spreadsheet": f"an OpenDocument workbook; {_WORKBOOK}",
    b"opendocument.text": f"an OpenDocument text; {_DOCUMENT}",
}
_SIGNATURES = {
    _ZIP: f"a ZIP archive; {_UNPACK}",
    b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": (
        "an Excel workbook or a Word document in the older format (.xls, .doc, WPS); "
        "save it as CSV or as plain text (.txt)"
    ),
    b"{\\rtf1": f"a Word document in Rich Text Format; {_DOCUMENT}",
    b"%PDF-": "a PDF document; extract its text first, for example with pdftotext",
    b"biptbdsw": (
        "a Baidu dictionary (.bdict, .bcd); convert it to a Rime or plain word list first, "
        "for example with imewlconverter (深蓝词库转换)"
    ),
    b"\x40\x15\0\0": "a Sogou or QQ dictionary; import it with `imesys dict import`",
    b"\x89imesys\n": "an imesys model, not text",
    b"7z\xbc\xaf\x27\x1c": f"a 7-Zip archive; {_UNPACK}",
    b"Rar!\x1a\x07": f"a RAR archive; {_UNPACK}",
    b"\x28\xb5\x2f\xfd": f"compressed with zstd; {_UNPACK}",
    b"BZh91AY&SY": f"compressed with bzip2; {_UNPACK}",
}


def other_format(start: bytes) -> str | None:
    """What a file that starts with these bytes is, and what to do with it; None if unknown."""
    if start.startswith(_ZIP):
        for member, description in _ZIP_MEMBERS.items():
            if member in start:
                return description
    return next((text for mark, text in _SIGNATURES.items() if start.startswith(mark)), None)
