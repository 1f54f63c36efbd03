"""The domain that a command's argument names."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wfst_tts.text.reader import Text

DOMAIN_HELP = "a JSGF grammar, an acceptor of text, a file of sentences or a document; - is standard input"


def domain_argument(path: Path) -> "Text":
    from wfst_tts.text.domains.reading import read_domain

    return read_domain(path, _plain_text)


def _plain_text(data: bytes, name: str) -> str:
    from wfst_tts.documents.file_types import document_type
    from wfst_tts.documents.paragraphs import plain_text
    from wfst_tts.documents.reading import read_document
    from wfst_tts.runtime.textfiles import decode

    type = document_type(data, name)
    return decode(data, name) if type == "text" else plain_text(read_document(data, name, type))
