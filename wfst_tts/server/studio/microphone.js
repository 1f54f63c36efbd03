// The microphone. It listens all the time, so a take can begin a moment before its key was pressed.

const PROCESSING = ["autoGainControl", "noiseSuppression", "echoCancellation"];
const MARGIN_SECONDS = 0.4; // kept on each side of a take
const KEY_SECONDS = 0.15; // how long a key sounds, before and after the page hears of it
const PAUSE_SECONDS = 1.5; // of silence after speech, which ends a take when hands are free
const IDLE_SECONDS = 10; // of silence without any

const decibels = (amplitude) => 20 * Math.log10(Math.max(amplitude, 1e-6));

class Microphone {
  blocks = []; // each has its channels, and the level and the peak of the loudest
  listeners = new Set();
  recording = false;

  static async open(deviceId) {
    if (!navigator.mediaDevices) throw new Error("This browser offers the page no microphone");
    const raw = Object.fromEntries(PROCESSING.map((name) => [name, false]));
    const stream = await navigator.mediaDevices.getUserMedia({ audio: { ...raw, deviceId } }).catch((error) => {
      const remedy = {
        NotAllowedError: "Allow this page to use the microphone, beside the browser's address bar, and try again",
        NotFoundError: "No microphone was found. Plug one in and try again",
      };
      throw new Error(remedy[error.name] ?? `The microphone cannot be opened. Is another program using it? (${error.name})`);
    });
    const [track] = stream.getAudioTracks();
    const context = new AudioContext({ sampleRate: track.getSettings().sampleRate }); // so nothing is resampled
    await context.audioWorklet.addModule("capture.js");
    return new Microphone(stream, track, context);
  }

  constructor(stream, track, context) {
    Object.assign(this, { track, context, rate: context.sampleRate, source: context.createMediaStreamSource(stream) });
    const node = new AudioWorkletNode(context, "capture");
    node.port.onmessage = ({ data }) => this.hear(data);
    this.source.connect(node).connect(context.destination); // it gives out silence, but must lead somewhere
  }

  get isProcessed() {
    return PROCESSING.some((name) => this.track.getSettings()[name]);
  }

  close() {
    this.track.stop();
    this.context.close();
  }

  hear(channels) {
    const powers = channels.map((samples) => samples.reduce((sum, each) => sum + each * each, 0) / samples.length);
    const peak = Math.max(...channels.map((samples) => Math.max(...samples.map(Math.abs))));
    const block = { channels, powers, level: decibels(Math.sqrt(Math.max(...powers))), peak: decibels(peak) };
    this.blockSeconds = channels[0].length / this.rate;
    this.blocks.push(block);
    if (!this.recording) this.blocks.splice(0, this.blocks.length - this.count(MARGIN_SECONDS));
    for (const listener of this.listeners) listener(block);
  }

  count(seconds) {
    return Math.ceil(seconds / this.blockSeconds);
  }

  // By the microphone's own clock, which a busy machine does not disturb.
  async wait(seconds) {
    let heard = 0;
    let listener;
    await new Promise((resolve) => {
      this.listeners.add((listener = () => ++heard >= this.count(seconds) && resolve()));
      setTimeout(resolve, 1000 * seconds + 10000); // it has been unplugged
    });
    this.listeners.delete(listener);
    if (!heard && !this.blocks.length) throw new Error("The browser gets no sound. See that it has both a microphone and a loudspeaker");
  }

  start() {
    this.recording = true;
    this.first = this.blocks.length;
  }

  get seconds() {
    return (this.blocks.length - this.first) * this.blockSeconds;
  }

  // Whether each block holds a sound, by this take's own quietest and loudest.
  sounds() {
    const levels = this.blocks.map(({ level }) => level).sort((a, b) => a - b);
    const least = Math.max(levels[levels.length >> 3] + 10, levels.at(-1) - 45);
    return this.blocks.map(({ level }) => level > least);
  }

  // "speaking", "finished" after a long pause, or "idle" if nothing has been said.
  activity() {
    const sounds = this.sounds().slice(this.first + this.count(KEY_SECONDS));
    if (sounds.filter(Boolean).length < this.count(KEY_SECONDS)) return this.seconds > IDLE_SECONDS ? "idle" : "speaking";
    return sounds.slice(-this.count(PAUSE_SECONDS)).includes(true) ? "speaking" : "finished";
  }

  // The take. A key's click is left out where silence parts it from the speech; otherwise the margin is kept.
  async stop() {
    const [key, margin, sounds] = [this.count(KEY_SECONDS), this.count(MARGIN_SECONDS), this.sounds()];
    const isQuiet = (from) => from >= 0 && from + margin <= sounds.length && !sounds.slice(from, from + margin).includes(true);
    const [start, end] = [this.first + key, sounds.length - key];
    const hasEnded = isQuiet(end - margin) && end > start + margin;
    if (!hasEnded) await this.wait(MARGIN_SECONDS);
    return this.finish(isQuiet(start) ? start : 0, hasEnded ? end : undefined);
  }

  // Of several channels, the loudest alone: mixing in an unused input would add its noise.
  finish(start = this.first, end = undefined) {
    this.recording = false;
    const blocks = this.blocks.splice(0).slice(start, end);
    const totals = (blocks[0]?.powers ?? []).map((_, at) => blocks.reduce((sum, { powers }) => sum + (powers[at] ?? 0), 0));
    const loudest = totals.indexOf(Math.max(...totals));
    return new Blob(blocks.map(({ channels }) => channels[loudest] ?? channels[0]));
  }
}
