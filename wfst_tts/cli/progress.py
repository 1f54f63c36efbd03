"""The progress bar of a long `say`."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm
from tqdm.contrib.logging import logging_redirect_tqdm

from wfst_tts.speech import Speech

_BAR = "{percentage:3.0f}%|{bar:30}| {desc} of speech [{elapsed}<{remaining}]"


@contextmanager
def progress_bar(characters: int) -> Iterator[Callable[[Speech, int], None]]:
    """A function that moves the bar to a chunk's last word, less the characters skipped before it."""
    tqdm.monitor_interval = 0  # no thread, because --jobs forks
    seconds = 0.0
    with (
        tqdm(
            total=characters, desc="00:00", bar_format=_BAR, mininterval=0.5, miniters=0, smoothing=0
        ) as bar,
        logging_redirect_tqdm([logging.getLogger("wfst_tts")]),
    ):

        def advance(chunk: Speech, skipped: int) -> None:
            nonlocal seconds
            seconds += chunk.duration
            bar.set_description_str(tqdm.format_interval(seconds), refresh=False)
            bar.update(max([bar.n, *((word.char_end or 0) - skipped for word in chunk.words)]) - bar.n)

        yield advance
        bar.update(characters - bar.n)
