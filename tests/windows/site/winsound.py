"""Stands in for Windows's player, and keeps what it is given."""

import shutil

SND_FILENAME, SND_NODEFAULT = 0x20000, 0x2


def PlaySound(sound, flags):
    assert flags & SND_FILENAME
    shutil.copy(sound, "heard.wav")
