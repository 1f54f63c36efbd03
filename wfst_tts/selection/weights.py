"""Every weight of the unit search."""

from dataclasses import dataclass

# On the square of the step in F0 at a join of two voiced sides. A distance alone grows too slowly:
# small steps cost no predicted MOS, and one large one costs much. It is the same for every voice.
PITCH_STEP = 4.0

# The share of its target cost that a unit has as part of a recorded word, and of a recorded sentence.
RECORDED_WORD, RECORDED_SENTENCE = 0.07, 0.001
OTHER_NEIGHBOUR = 0.05  # on each unit of a recorded word, for each side on which another word was said


@dataclass(frozen=True)
class Weights:
    """Distances are first scaled to a mean of 1 over the voice, so these suit any speaker."""

    # Target cost: distance to the target features.
    spectrum: float = 1.0
    loudness: float = 0.2
    pitch: float = 0.7
    voicing: float = 0.04
    duration: float = 0.5
    # Target cost: each difference of context, in the order of `units.context_features`.
    near_phone: float = 0.45
    far_phone: float = 0.2
    stress: float = 0.1
    word_edge: float = 0.15
    syllable_part: float = 0.15
    function_word: float = 0.02
    phrase_end: float = 0.08
    prominence: float = 0.05
    penalty: float = 0.3
    # Join costs.
    concatenation: float = 1.2
    splicing: float = 0.15  # half on each side
    mid_phone_join: float = 0.04
    phone_edge_join: float = 0.08
    enter: float = 0.05
    exit: float = 0.05
    # Shares of the concatenation cost's distance, beside the spectrum's 1.
    join_loudness: float = 0.4
    join_pitch: float = 0.9
    join_voicing: float = 0.05
    # The cost of one nat of the text lattice's weights.
    lattice: float = 3.0
