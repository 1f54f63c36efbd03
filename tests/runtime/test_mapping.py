import numpy as np

from wfst_tts.runtime import mapping


def test_a_large_mapped_vector_reads_as_any_other(tmp_path):
    values = np.arange(mapping.LARGE_BYTES, dtype=np.int32)
    (tmp_path / "file").write_bytes(bytes(64) + values.tobytes())
    with (tmp_path / "file").open("rb") as file:
        mapped = np.frombuffer(memoryview(mapping.MappedFile(file))[64:], np.int32)
    (tmp_path / "file").unlink()
    places = np.array([[7, 8, 9, 0], [0, len(values) - 1, 500, 501]])
    for vector in mapped, mapped[5:-5], mapped.reshape(-1, 3, 2), mapped[::2], values:
        within = places % len(vector)
        assert np.array_equal(mapping.take(vector, within), vector[within])
        assert np.array_equal(mapping.stretch(vector, len(vector) - 3, len(vector) + 9), vector[-3:])
    assert not np.shares_memory(mapping.stretch(mapped, 0, 9), mapped)
