"""What any program needs: the cache, atomic files, encodings, arrays, processes and the JIT."""
