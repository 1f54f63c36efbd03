"""The files inside an EPUB, none of them trusted."""

import io
import posixpath
import zipfile
import zlib
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from wfst_tts.documents.html import decode_page
from wfst_tts.errors import TextError

MOST_MEMBERS = 10_000
MOST_MEMBER_MEGABYTES = 20
MOST_MEGABYTES = 100  # of all that is unpacked, which pictures and fonts never are
_MEGABYTE = 1_000_000
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError


class Archive:
    """Members are unpacked into memory, one at a time, and never to disk."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name, self._unpacked = name, 0
        if data.count(b"PK\x01\x02") > MOST_MEMBERS:  # counted before an object is made for each
            raise TextError(f"{name} holds more than {MOST_MEMBERS:,} files, which is too many for a book")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise self.damaged(str(error)) from None
        members = self._zip.infolist()
        self._members = {each.filename.lower(): each for each in members} | {e.filename: e for e in members}

    def __contains__(self, path: str) -> bool:
        return path in self._members or path.lower() in self._members

    def damaged(self, cause: str) -> TextError:
        return TextError(f"{self.name} is damaged, or is not an EPUB: {cause}")

    def read(self, path: str) -> bytes:
        member = self._members.get(path) or self._members.get(path.lower())
        if member is None:
            raise self.damaged(f"it lacks {path}")
        if member.flag_bits & 1:
            raise TextError(f"{self.name} is encrypted with a password; use a copy without one")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.damaged(f"{path} is compressed by a method that EPUB does not allow")
        self._unpacked += member.file_size
        if (
            member.file_size > MOST_MEMBER_MEGABYTES * _MEGABYTE
            or self._unpacked > MOST_MEGABYTES * _MEGABYTE
        ):
            raise TextError(
                f"{self.name} is too large when unpacked: the limit is {MOST_MEMBER_MEGABYTES} MB for "
                f"one of its files, and {MOST_MEGABYTES} MB for all of its text"
            )
        try:
            with self._zip.open(member) as file:
                return file.read(member.file_size + 1)  # a size that lies fails its checksum
        except _DAMAGE as error:
            raise self.damaged(f"{path}: {error}") from None

    def text(self, path: str) -> str:
        return decode_page(self.read(path), f"{self.name}: {path}")

    def xml(self, path: str) -> Element:
        """The tree, with no prefixes on its tags. A declaration of an entity is refused."""

        def refuse(*_: object) -> None:
            raise TextError(f"{self.name}: {path} declares XML entities, which are never expanded")

        builder, parser = TreeBuilder(), expat.ParserCreate()
        parser.StartElementHandler = lambda tag, attributes: builder.start(tag.rpartition(":")[2], attributes)
        parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
        parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse
        try:
            parser.Parse(self.text(path).lstrip(), True)
        except expat.ExpatError as error:
            raise self.damaged(f"{path}: {error}") from None
        return builder.close()


def resolve(source: str, address: str) -> tuple[str, str]:
    """The member and the fragment that an address in the member `source` names."""
    path, _, fragment = address.partition("#")
    member = posixpath.join(posixpath.dirname(source), unquote(path)) if path else source
    return posixpath.normpath(member).lstrip("/"), unquote(fragment)
