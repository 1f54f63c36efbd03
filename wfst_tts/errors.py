"""The one exception family, and the one warning. A message names the cause and the remedy."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

OPENFST_MODULES = ("pynini", "pywrapfst", "_pynini", "_pywrapfst")
NO_OPENFST = (
    "pynini is not installed; run `pip install pynini==2.1.7`, or where it has no wheel "
    "(anywhere but Linux on x86-64), `conda install -c conda-forge pynini=2.1.7`"
)


class Error(Exception):
    """Base of every error that wfst-tts raises for bad input or a failed operation."""


class OptionError(Error, ValueError):
    """An option is out of range, or makes no sense with another."""


class TextError(Error):
    """Text, SSML, a phone string or a target machine cannot be spoken."""


class GrammarError(Error):
    """A language pack, rule file or lexicon is missing or wrong."""


class VoiceError(Error):
    """A voice is missing, damaged or cannot do what was asked."""


class CorpusError(Error):
    """Recordings, transcripts or labels cannot be read or built from."""


class OutputError(Error):
    """A result cannot be written."""


class SpeechWarning(UserWarning):
    """Speech was made, but not quite as asked."""


def warn(message: str) -> None:
    warnings.warn(message, SpeechWarning, stacklevel=2)


@contextmanager
def reraising(
    caught: type[Exception] | tuple[type[Exception], ...],
    raised: Callable[[str], Exception],
    place: object = "",
) -> Iterator[None]:
    """Turn an exception of the block into `raised("place: cause")`. A reader that has left is no failure."""
    try:
        yield
    except BrokenPipeError:
        raise
    except caught as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise raised(f"{place}: {cause}" if place else cause) from error
