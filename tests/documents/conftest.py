import pytest

from wfst_tts.documents.paragraphs import plain_text
from wfst_tts.documents.reading import read_document


@pytest.fixture
def read():
    """The text of a document of some type, without its last line end."""

    def text(type, content, **options):
        data = content.encode() if isinstance(content, str) else content
        return plain_text(read_document(data, "doc", type, **options)).removesuffix("\n")

    return text
