"""The quick reader of hexadecimal strings gives what pyHanko's own does."""

import io

import pytest
from pyhanko.pdf_utils.misc import PdfStreamError

from qualify.signing.pades.opening import _read_any_hex_string, read_hex_string


def outcome(read, text):
    stream = io.BytesIO(b"/Key" + text)
    stream.seek(len(b"/Key"))
    try:
        value = read(stream)
    except PdfStreamError as error:
        return str(error)
    return type(value), value, stream.tell()


@pytest.mark.parametrize(
    "text",
    [
        b"<>",
        b"<4869>>>",
        b"<00fFAb>/Next<41>",
        b"<FEFF0041>",
        b"<414>",
        b"<41 42>",
        b"<41%>\n42>",
        b"<4g>",
        b"<41",
    ],
)
def test_the_same_string_and_the_same_place_after_it(text):
    assert read_hex_string is not _read_any_hex_string
    assert outcome(read_hex_string, text) == outcome(_read_any_hex_string, text)
