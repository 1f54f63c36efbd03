"""The labels between Lexicon and Context: phones in their words, merged where the trees see no difference.

An allophone settles all that its word decides, the neighbours inside the word too. What is left open is the
phone across each edge of the word, and whether a pause follows it. So the number of allophones is bounded by
the vocabulary, however large the trees are.
"""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from wfst_tts.linguistic.contexts import LATTICE_COLUMNS, PAUSE_ID, Column, Inventory
from wfst_tts.linguistic.phones import PAUSE
from wfst_tts.runtime.arrays import Ints, record
from wfst_tts.selection.substitutes import substitute_phones
from wfst_tts.selection.units import HALVES
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.voice.tables import Tables

PAUSE_LABEL = 1
OWN = -1  # as a neighbour: the one inside the word

Pronunciation = tuple[Phones, bool]  # and whether it is a function word's

# Kaldi's suffixes, by whether a phone opens its word and whether it closes it.
_SUFFIXES = {(True, False): "B", (False, False): "I", (False, True): "E", (True, True): "S"}


@record
class Allophones:
    """Those of one phone at one place in a word, and their clusters in each context that is left open."""

    phone: int
    labels: Ints  # (allophones,)
    left: Ints  # (contexts,) a phone, or OWN
    right: Ints  # (contexts,) likewise
    last_word: Ints  # (contexts,)
    clusters: Ints  # (allophones, contexts, HALVES)


@record
class Alphabet:
    """The allophones of a vocabulary, and its pronunciations spelt in them."""

    names: list[str]  # from label 1, such as "pau" and "AE_I.17"
    groups: list[Allophones]  # the pause's is the first
    spellings: dict[Pronunciation, tuple[int, ...]]


def alphabet(pronunciations: Sequence[Pronunciation], tables: Tables, inventory: Inventory) -> Alphabet:
    """The allophones of one or more pronunciations, with substitutes for the phones that the voice lacks."""
    substitutes = substitute_phones(inventory, tables.units.kind[tables.units.usable])
    rows, row_of_phone = _distinct(_word_rows(pronunciations, inventory, substitutes))
    neighbours = np.unique(substitutes)
    pause = np.zeros((1, LATTICE_COLUMNS), np.uint8)
    left, right = (side.ravel() for side in np.meshgrid(neighbours, neighbours))
    clusters = _clusters(pause, left, right, 0 * left, tables)
    names, groups = [PAUSE], [Allophones(PAUSE_ID, np.array([PAUSE_LABEL]), left, right, 0 * left, clusters)]

    label_of_row = np.zeros(len(rows), int)
    edges = rows[:, (Column.PHONES_BEFORE_IN_WORD, Column.PHONES_AFTER_IN_WORD)] == 0
    places, place_of_row = _distinct(np.column_stack([rows[:, Column.PHONE], edges]))
    for place, (phone, opens, closes) in enumerate(places.tolist()):
        members = np.flatnonzero(place_of_row == place)
        left, right, last_word = _open_contexts(neighbours, opens, closes)
        clusters, merged = _distinct(_clusters(rows[members], left, right, last_word, tables))
        labels = len(names) + 1 + np.arange(len(clusters))
        label_of_row[members] = labels[merged]
        names += (f"{inventory.names[phone]}_{_SUFFIXES[opens, closes]}.{n + 1}" for n in range(len(labels)))
        groups.append(Allophones(phone, labels, left, right, last_word, clusters))

    spelt = iter(label_of_row[row_of_phone].tolist())
    return Alphabet(names, groups, {each: tuple(islice(spelt, len(each[0]))) for each in pronunciations})


def _word_rows(pronunciations: Sequence[Pronunciation], inventory: Inventory, substitutes: Ints) -> Ints:
    """(phones, LATTICE_COLUMNS) the contexts of all their phones, as far as each word decides them."""
    rows = np.empty((sum(len(phones) for phones, _ in pronunciations), LATTICE_COLUMNS), np.uint8)
    at = 0
    for phones, function in pronunciations:
        rows[at : at + len(phones)] = inventory.word_rows(phones, function)[:, :LATTICE_COLUMNS]
        at += len(phones)
    rows[:, Column.PHONE] = phone = substitutes[rows[:, Column.PHONE]]
    rows[:, Column.LEFT] = np.roll(phone, 1) * (rows[:, Column.PHONES_BEFORE_IN_WORD] > 0)
    rows[:, Column.RIGHT] = np.roll(phone, -1) * (rows[:, Column.PHONES_AFTER_IN_WORD] > 0)
    return rows


def _open_contexts(neighbours: Ints, opens: bool, closes: bool) -> tuple[Ints, Ints, Ints]:
    """Each (left, right, last word) that a phone at this place in a word can meet."""
    lefts, rights = (neighbours if at_edge else np.array([OWN]) for at_edge in (opens, closes))
    left, right, last_word = (column.ravel() for column in np.meshgrid(lefts, rights, [0, 1]))
    possible = (right == OWN) | (last_word == (right == PAUSE_ID))
    return left[possible], right[possible], last_word[possible]


def _clusters(rows: Ints, left: Ints, right: Ints, last_word: Ints, tables: Tables) -> Ints:
    """(rows, contexts, HALVES) the leaves that rows of one phone reach in each context.

    Only the questions on the way are asked: answering them all would take several times as long.
    """
    forest, questions = tables.clusters.shortlists.forest, tables.questions
    contexts = np.repeat(rows[:, None], len(left), axis=1)
    for column, values in (Column.LEFT, left), (Column.RIGHT, right), (Column.LAST_WORD, last_word):
        contexts[:, :, column] = np.where(values == OWN, contexts[:, :, column], values)
    contexts = contexts.reshape(-1, LATTICE_COLUMNS)
    nodes = np.tile(forest.roots.reshape(-1, HALVES)[rows[0, Column.PHONE]], len(contexts)).astype(np.int32)
    descending = np.flatnonzero(nodes >= 0)
    while len(descending):
        question = forest.question[nodes[descending]]
        yes = questions.yes[question, contexts[descending // HALVES, questions.column[question]]]
        nodes[descending] = forest.children[nodes[descending], yes.astype(np.intp)]
        descending = descending[nodes[descending] >= 0]
    return ~nodes.reshape(len(rows), len(left), HALVES)


def _distinct(rows: Ints) -> tuple[Ints, Ints]:
    """The distinct rows, and which of them each row is. Comparing bytes is far quicker than `axis=0`."""
    flat = np.ascontiguousarray(rows).reshape(len(rows), -1)
    _, first, which = np.unique(
        flat.view(f"V{flat[0].nbytes}").ravel(), return_index=True, return_inverse=True
    )
    return rows[first], which
