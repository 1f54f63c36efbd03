"""Every weight of the unit search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Weights:
    """Distances are first scaled to a mean of 1 over the voice, so these suit any speaker."""

    # Target cost: distance to the wanted sound.
    spectrum: float = 1.0
    loudness: float = 0.15
    pitch: float = 0.25
    voicing: float = 0.08
    duration: float = 0.25
    # Target cost: each difference of context, in the order of `units.traits`.
    near_phone: float = 0.5
    far_phone: float = 0.12
    stress: float = 0.2
    word_edge: float = 0.06
    syllable_part: float = 0.08
    function_word: float = 0.04
    phrase_end: float = 0.15
    fault: float = 0.5
    # Join costs.
    concatenation: float = 1.0
    splicing: float = 0.15  # half on each side
    mid_phone_join: float = 0.15
    phone_edge_join: float = 0.3
    enter: float = 0.1
    exit: float = 0.1
    # Shares of an exact join's distance, beside the spectrum's 1.
    join_loudness: float = 0.2
    join_pitch: float = 0.4
    join_voicing: float = 0.05
    # The cost of one nat of the text lattice's weights.
    lattice: float = 2.0
