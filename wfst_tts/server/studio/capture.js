// Runs on the browser's audio thread, and hands the page the microphone's samples untouched.

const BLOCK = 1024; // samples, which is a multiple of what `process` is given

registerProcessor(
  "capture",
  class extends AudioWorkletProcessor {
    channels = [];
    filled = 0;

    process([input]) {
      if (!input.length) return true;
      input.forEach((samples, at) => (this.channels[at] ??= new Float32Array(BLOCK)).set(samples, this.filled));
      this.filled += input[0].length;
      if (this.filled < BLOCK) return true;
      this.port.postMessage(this.channels, this.channels.map(({ buffer }) => buffer));
      [this.channels, this.filled] = [[], 0];
      return true;
    }
  },
);
