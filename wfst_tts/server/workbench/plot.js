// Drawing one sentence's lanes. Each painter gets a canvas context, its size, and x(time).

const HIGHEST_HERTZ = 8000;
const DECIBELS = { white: -88, black: -38 };
const FULL_COST = 3; // the height of the lane of costs

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const shownHertz = (wav) => Math.min(HIGHEST_HERTZ, wav.rate / 2);

function caption(pen, text, y) {
  pen.font = "10px sans-serif";
  pen.fillStyle = colour("faint");
  pen.fillText(text, 3, y);
}

function markJoins({ pen, height, x, sentence }) {
  pen.fillStyle = `${colour("concatenation")}55`;
  for (const unit of sentence.units) if (unit.join) pen.fillRect(x(unit.start), 0, 1, height);
}

function paintWaveform(lane) {
  const { pen, width, height, time, wav } = lane;
  markJoins(lane);
  pen.fillStyle = colour("ink");
  for (let column = 0; column < width; column++) {
    const part = wav.samples.subarray(time(column) * wav.rate, time(column + 1) * wav.rate + 1);
    const [top, bottom] = [Math.max(0, ...part), Math.min(0, ...part)].map((s) => (height / 2) * (1 - s / 26000));
    pen.fillRect(column, top, 1, Math.max(bottom - top, 0.5));
  }
}

function paintSpectrogram({ pen, width, height, time, wav }) {
  const image = new ImageData(width, height);
  for (let column = 0; column < width; column++) {
    spectrum(wav, time(column), shownHertz(wav), height).forEach((level, row) => {
      const darkness = (level - DECIBELS.white) / (DECIBELS.black - DECIBELS.white);
      image.data[4 * ((height - 1 - row) * width + column) + 3] = 255 * darkness;
    });
  }
  pen.putImageData(image, 0, 0);
  caption(pen, `${shownHertz(wav) / 1000} kHz`, 11);
}

function paintPitch({ pen, width, height, x, sentence }) {
  const actual = sentence.f0.hertz.map((hertz, frame) => [sentence.start + frame * sentence.f0.step, hertz]);
  const predicted = sentence.units.map((unit) => [(unit.start + unit.end) / 2, unit.predicted_f0]);
  const voiced = [...actual, ...predicted].map(([, hertz]) => hertz).filter(Boolean).sort((a, b) => a - b);
  const [low, high] = [0.9 * voiced[0], 1.1 * voiced.at(-1)];
  const y = (hertz) => height * (1 - (hertz - low) / (high - low));
  for (let hertz = 50 * Math.ceil(low / 50); hertz < high; hertz += 50) {
    pen.fillStyle = colour("line");
    pen.fillRect(0, y(hertz), width, 0.5);
    if (y(hertz) > 11) caption(pen, `${hertz} Hz`, y(hertz) - 2);
  }
  for (const [name, points] of Object.entries({ actual, predicted })) {
    Object.assign(pen, { strokeStyle: colour(name), lineWidth: 2, lineCap: "round" });
    pen.beginPath();
    points.forEach(([time, hertz], at) => {
      if (hertz && !points[at - 1]?.[1]) pen.moveTo(x(time) - 1, y(hertz));
      if (hertz) pen.lineTo(x(time), y(hertz));
    });
    pen.stroke();
  }
}

function paintCosts({ pen, height, x, sentence }) {
  const bar = (name, left, width, below, cost) => {
    pen.fillStyle = colour(name);
    pen.fillRect(left, height * (1 - (below + cost) / FULL_COST), width, (height * cost) / FULL_COST);
  };
  for (const { start, end, target } of sentence.units) bar("target", x(start), x(end) - x(start) - 1, 0, target);
  for (const { start, join } of sentence.units.filter((unit) => unit.join)) {
    bar("splicing", x(start) - 2, 4, 0, join.splicing);
    bar("concatenation", x(start) - 2, 4, join.splicing, join.concatenation);
  }
}
