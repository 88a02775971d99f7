"""Phone numbers, URLs and e-mail addresses."""

from __future__ import annotations

from imesys.segmentation.quantities.passage import Passage, Span, rule

PHONE = (
    r"(?:\+86[- ]?)?(?:1[3-9]\d(?:\d{8}|[- ]\d{4}[- ]\d{4})|0\d{2,3}-\d{7,8})(?!\d)"
    r"|[48]00-\d{3,4}-\d{3,4}(?!\d)"
)
#: What marks an address. The segmenter has made each address one token.
ADDRESS = r"://|www\.|@"

_ADDRESS_START = rule(r"(?P<url>\w{1,10}://|www\.)|(?P<email>[\w.+-]{1,64}@)")


def read_address(passage: Passage, offset: int) -> Span | None:
    token = passage.token_at(offset)
    found = _ADDRESS_START.match(passage.text, token.start, token.end)
    return Span(token.start, token.end, str(found.lastgroup)) if found else None
