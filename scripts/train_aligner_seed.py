"""Train the phone models that the aligner starts from, on the first part of the bundled corpus.

python scripts/train_aligner_seed.py

The corpus is aligned from a flat start. Each state's Gaussian then pools its frames as they would sound from
several lengths of vocal tract, so that it suits other speakers too.
"""

from collections.abc import Sequence

import numpy as np

from wfst_tts.build.alignment.aligner import Alignment, align, train_aligner
from wfst_tts.build.alignment.graphs import density_count, string_graph
from wfst_tts.build.alignment.mixtures import Mixtures, accumulate
from wfst_tts.build.alignment.observations import band_cepstra, observations, shared_band
from wfst_tts.build.alignment.seed import SEED_FILE, Seed
from wfst_tts.build.corpus.takes import AnalysedRecording, make_takes, usual_rate
from wfst_tts.build.preparation import prepare
from wfst_tts.build.workspace import work_folder
from wfst_tts.hmm.models import STATES
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.bundled import CORPUS

RECORDINGS = 520  # about half an hour
STRETCHES = 0.94, 1.0, 1.07, 1.14, 1.21  # from a child's formants to a man's, as the speaker is a woman
SIBLING_FRAMES = 30  # that a vowel's stressed and unstressed models count for in each other


def write_seed(
    aligned: Sequence[tuple[AnalysedRecording, Alignment]], rate: int, inventory: Inventory
) -> None:
    bands = [shared_band(rate, rate, stretch) for stretch in STRETCHES]
    parts = []
    for take, alignment in aligned:
        density = string_graph(alignment.words, inventory).density.repeat(alignment.durations.ravel())
        cepstra = take.cepstra()
        observed = np.mean([observations(band_cepstra(cepstra, band)) for band in bands], axis=0)
        parts.append(accumulate(observed, np.zeros_like(density), density, (1, density_count(inventory))))
    sums = np.sum(parts, axis=0).reshape(len(inventory.names), 2, STATES, -1)
    both = sums.sum(axis=1, keepdims=True)
    sums += SIBLING_FRAMES * both / both[..., :1]
    models = Mixtures.estimate(sums.reshape(1, density_count(inventory), -1))
    shape = len(inventory.names), 2 * STATES, -1
    np.savez_compressed(
        SEED_FILE,
        features=[" ".join(sorted(each)) for each in inventory.features],
        mean=models.mean.reshape(shape).astype(np.float16),
        variance=models.variance.reshape(shape).astype(np.float32),
    )


def main() -> None:
    pool = Pool(progress=True)
    with work_folder(None) as work:
        corpus = prepare(CORPUS, FrontEnd(), False, [], work, pool)
        rate, inventory = usual_rate(corpus.scripts), Inventory(corpus.phones)
        takes = [
            each
            for each in make_takes(corpus.scripts[:RECORDINGS], rate, work, pool)
            if isinstance(each, AnalysedRecording)
        ]
        band = shared_band(rate, rate)
        models = train_aligner(takes, band, inventory, Seed.flat(inventory), pool)
        alignments = align(takes, band, models, inventory, pool)
        write_seed(
            [(take, found) for take, found in zip(takes, alignments, strict=True) if found], rate, inventory
        )


if __name__ == "__main__":
    main()
