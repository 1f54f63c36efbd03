// The audio as samples, and their spectra.

const WAV_HEADER_BYTES = 44;
const WAV_RATE_OFFSET = 24;
const WINDOW_SECONDS = 0.008; // a wide band: it shows formants and bursts, not harmonics

function readWav(base64) {
  const bytes = fromBase64(base64);
  const rate = new DataView(bytes.buffer).getUint32(WAV_RATE_OFFSET, true);
  return { bytes, rate, samples: new Int16Array(bytes.buffer, WAV_HEADER_BYTES) };
}

// In place, for a length that is a power of two.
function fourier(real, imaginary) {
  const size = real.length;
  for (let at = 1, mirror = 0; at < size; at++) {
    let bit = size >> 1;
    for (; mirror & bit; bit >>= 1) mirror ^= bit;
    mirror ^= bit;
    if (at < mirror) [real[at], real[mirror]] = [real[mirror], real[at]];
  }
  for (let half = 1; half < size; half *= 2) {
    for (let step = 0; step < half; step++) {
      const cosine = Math.cos((Math.PI * step) / half);
      const sine = -Math.sin((Math.PI * step) / half);
      for (let low = step; low < size; low += 2 * half) {
        const high = low + half;
        const x = real[high] * cosine - imaginary[high] * sine;
        const y = real[high] * sine + imaginary[high] * cosine;
        real[high] = real[low] - x;
        imaginary[high] = imaginary[low] - y;
        real[low] += x;
        imaginary[low] += y;
      }
    }
  }
}

// Decibels below full scale at `count` even steps up to `hertz`, pre-emphasised, around one moment.
function spectrum({ samples, rate }, time, hertz, count) {
  const width = Math.round(WINDOW_SECONDS * rate);
  const size = 2 ** Math.ceil(Math.log2(2 * width));
  const real = new Float32Array(size);
  const imaginary = new Float32Array(size);
  const first = Math.round(time * rate - width / 2);
  for (let at = 0; at < width; at++) {
    const emphasised = (samples[first + at] ?? 0) - 0.95 * (samples[first + at - 1] ?? 0);
    real[at] = (emphasised * Math.sin((Math.PI * at) / width) ** 2) / (32768 * width);
  }
  fourier(real, imaginary);
  return Float32Array.from({ length: count }, (_, row) => {
    const bin = Math.round((row / count) * (hertz / rate) * size);
    return 10 * Math.log10(real[bin] ** 2 + imaginary[bin] ** 2 + 1e-14);
  });
}
