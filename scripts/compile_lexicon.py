"""Compile the CMU dictionary into the English pack's lexicon transducer.

    python -m scripts.compile_lexicon cmudict.dict grammars/en/lexicon.fst.xz

It maps code points to phones with stress. A path's weight is the pronunciation's rank in the dictionary.
Aligning letters with phones first lets minimisation share the endings of words as well as their beginnings.
"""

import argparse
import lzma
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import pywrapfst

from scripts.aligned_dictionary import Entry, align, read_dictionary


def phone_symbols(phones: Iterable[str]) -> pywrapfst.SymbolTable:
    symbols = pywrapfst.SymbolTable("phones")
    for symbol in ("<eps>", *sorted(set(phones))):
        symbols.add_symbol(symbol)
    return symbols


def compile_lexicon(entries: Sequence[Entry]) -> pywrapfst.Fst:
    symbols = phone_symbols(phone for _, said in entries for phone in said)
    trie = pywrapfst.VectorFst()
    trie.set_start(trie.add_state())
    children: dict[tuple[int, int, int], int] = {}
    ranks: Counter[str] = Counter()
    for (word, said), graphones in zip(entries, align(entries), strict=True):
        state = trie.start()
        for letter, phones in graphones or [*((letter, ()) for letter in word[:-1]), (word[-1], said)]:
            for index, phone in enumerate(phones or ["<eps>"]):
                step = state, 0 if index else ord(letter), symbols.find(phone)
                if step not in children:
                    children[step] = trie.add_state()
                    trie.add_arc(state, pywrapfst.Arc(*step[1:], 0, children[step]))
                state = children[step]
        trie.set_final(state, ranks[word])
        ranks[word] += 1
    encoder = pywrapfst.EncodeMapper(encode_labels=True, encode_weights=True)
    lexicon = trie.encode(encoder).minimize().decode(encoder).arcsort().topsort()
    return lexicon.set_output_symbols(symbols)


def write_compressed(fst: pywrapfst.Fst, path: Path) -> None:
    """As a "const" FST, which loads without parsing. The filter settings suit its 4-byte fields."""
    filters = [{"id": lzma.FILTER_LZMA2, "preset": 6, "lc": 0, "lp": 4, "pb": 4}]
    path.write_bytes(lzma.compress(pywrapfst.convert(fst, "const").write_to_string(), filters=filters))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("dictionary", type=Path)
    parser.add_argument("output", type=Path)
    args = parser.parse_args()
    write_compressed(compile_lexicon(read_dictionary(args.dictionary)), args.output)


if __name__ == "__main__":
    main()
