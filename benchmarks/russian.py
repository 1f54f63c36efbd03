"""Commands that have us and Festival's unit selection say the same phones from Debian's festvox-ru."""

import random
import re
import subprocess
from pathlib import Path

from benchmarks.processes import PROGRAM, Command

CORPUS = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")
SENTENCES, WORDS = 200, 7

_VOICE = "(voice_msu_ru_nsh_clunits)\n"
# Festival's text analysis, which is done beforehand so that only its unit selection is timed.
_ANALYSE = """
(define (analyse utt file)
  (mapcar (lambda (module) (module utt))
    (list Initialize Text Token_POS Token POS Phrasify Word Pauses Intonation PostLex Duration Int_Targets))
  (utt.save utt file)
  (mapcar
    (lambda (s)
      (if (equal? 0 (+ (item.feat s "pos_in_syl") (item.feat s "R:SylStructure.parent.pos_in_word")))
        (format t "# "))
      (format t "%s " (item.name s)))
    (utt.relation.items utt 'Segment))
  (format t "\\n"))
"""


def commands(voice: Path, scratch: Path, output: Path) -> dict[str, Command]:
    """Each writes a file a sentence into the folder `output`. `voice` is built if it is not there."""
    if not voice.exists():
        voice.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run([PROGRAM, "voice", "build", CORPUS, "-o", voice], check=True)
    words = re.findall(r"(?<= )[а-яё]+(?=[ ,.])", (CORPUS / "etc/txt.done.data").read_text())
    draw = random.Random(0)
    analysis, synthesis = _VOICE + _ANALYSE, _VOICE
    for number in range(SENTENCES):
        stored = scratch / f"{number}.utt"
        analysis += f'(analyse (Utterance Text "{" ".join(draw.sample(words, WORDS))}.") "{stored}")\n'
        synthesis += (
            f'(utt.save.wave (Wave_Synth (utt.load nil "{stored}")) "{output}/{number}.wav" \'riff)\n'
        )
    (scratch / "analyse.scm").write_text(analysis)
    (scratch / "speak.scm").write_text(synthesis)
    phones = scratch / "phones.txt"
    phones.write_bytes(subprocess.check_output(["festival", "-b", scratch / "analyse.scm"]))
    return {
        "wfst-tts": [PROGRAM, "say", "--voice", voice, "--phones", "-f", phones, "--lines", "-o", output],
        "Festival clunits": ["festival", "-b", scratch / "speak.scm"],
    }
