import numpy as np
import pytest

from wfst_tts.options import Options
from wfst_tts.synthesis import synthesise

SSML = """<speak>
<s>The kettle boiled over.</s> <s>Sh.</s> <break time="300ms"/> <s>Did you read the letter, or not?</s>
<s>Is it <emphasis>really</emphasis> late?</s> <s>{recorded}</s>
<s><prosody rate="slow" pitch="+10%" volume="loud">Mind the gap,</prosody> please.</s> <s>A.</s>
</speak>"""


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "psola", "sample_rate": 8000}, {"target_costs": "clusters"}, {"target_costs": "gv"}],
)
def test_a_sentence_comes_out_the_same_whatever_is_beside_it(voice, options):
    how = Options(ssml=True, **options)
    sentences = list(
        voice._reader.sentences(SSML.format(recorded=next(iter(voice.recordings.values()))), how)
    )
    alone = [synthesise(voice._data, [sentence], how)[0] for sentence in sentences]
    for order in np.arange(len(sentences)), np.random.default_rng(0).integers(len(sentences), size=20):
        together = synthesise(voice._data, [sentences[at] for at in order], how)
        for at, passage in zip(order, together, strict=True):
            assert passage.units == alone[at].units and passage.cost == alone[at].cost
            assert np.array_equal(passage.samples, alone[at].samples)
