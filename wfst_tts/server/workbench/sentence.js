// One sentence's plot, and the rows of its table.

const LEAST_PIXELS_A_SECOND = 400;
const MOST_PIXELS = 16000; // of a canvas

const joinCost = ({ join }) => join.splicing + join.concatenation;

function wordOf(unit, sentence) {
  const middle = (unit.start + unit.end) / 2;
  return sentence.words.find(({ start, end }) => start <= middle && middle < end);
}

// Stretches of units that were recorded together.
function sourceRuns(units) {
  const runs = [];
  for (const unit of units) {
    if (unit.join || !runs.length) runs.push({ text: unit.recording, start: unit.start });
    runs.at(-1).end = unit.end;
  }
  return runs;
}

function unitRow(unit, sentence, onclick) {
  const figure = (value) => element("td", { className: "number" }, value?.toFixed(2) ?? "");
  const word = wordOf(unit, sentence)?.text;
  const ariaLabel = [
    `${unit.name}${word ? ` in ${word}` : ""}, unit ${unit.number}, target cost ${unit.target.toFixed(2)}`,
    unit.join ? `join cost ${joinCost(unit).toFixed(2)}` : "no join",
    `recording ${unit.recording}`,
  ].join(", ");
  return element(
    "tr",
    { className: unit.join ? "join" : "", ariaLabel, tabIndex: -1, onclick },
    figure(unit.start),
    element("td", {}, word ?? ""),
    element("td", {}, unit.name),
    element("td", { className: "number" }, unit.number),
    figure(unit.target),
    figure(unit.join?.splicing),
    figure(unit.join?.concatenation),
    element("td", {}, unit.recording),
    figure(unit.recorded_at),
    element("td", { className: "transcript" }, unit.transcript),
  );
}

// Part of a label would read as another, so one that does not fit is left to its tooltip.
function hideCrowded(labels) {
  const crowded = [...labels].filter((label) => label.offsetWidth > label.parentElement.offsetWidth);
  for (const label of crowded) label.className = "crowded";
}

// Draws into `plot`. A click calls play(start, end) or pick(unit's index). Returns how to move its marks.
function drawSentence(plot, sentence, wav, play, pick) {
  const titles = element("div", { className: "lanes" });
  const scroller = element("div", { className: "scroller", tabIndex: -1 });
  plot.replaceChildren(titles, scroller);
  const seconds = sentence.end - sentence.start;
  const width = Math.floor(Math.min(Math.max(scroller.clientWidth - 1, seconds * LEAST_PIXELS_A_SECOND), MOST_PIXELS));
  const x = (time) => ((time - sentence.start) * width) / seconds;
  const time = (column) => sentence.start + (column * seconds) / width;
  const span = ({ start, end }, title, onclick, ...label) =>
    element("div", { className: "span", style: { left: x(start), width: x(end) - x(start) }, title, onclick }, ...label);
  const spans = (items) =>
    items.map((item) => span(item, item.text, () => play(item.start, item.end), element("span", {}, item.label ?? item.text)));
  const picture = (paint, height) => {
    const canvas = element("canvas", { width, height, onclick: (event) => play(time(event.offsetX)) });
    paint({ pen: canvas.getContext("2d"), width, height, x, time, sentence, wav });
    return canvas;
  };
  const handles = sentence.units.map((unit, at) => span(unit, `${unit.name}, unit ${unit.number}`, () => pick(at)));
  const tunes = sentence.tunes.map((tune) => ({ ...tune, label: x(tune.end) - x(tune.start) < 220 ? tune.text.split(":")[0] : null }));
  const lanes = [
    ["Tunes", 20, spans(tunes)],
    ["Accents", 20, spans(sentence.accents)],
    ["Breaks", 20, spans(sentence.breaks)],
    ["Words", 24, spans(sentence.words)],
    ["Phones", 20, spans(sentence.phones)],
    ["Waveform", 60, [picture(paintWaveform, 60)]],
    ["Spectrogram", 110, [picture(paintSpectrogram, 110)]],
    ["F0", 80, [picture(paintPitch, 80)]],
  ];
  if (handles.length) lanes.push(["Costs", 56, [picture(paintCosts, 56), ...handles]], ["Sources", 20, spans(sourceRuns(sentence.units))]);
  const cursor = element("div", { className: "cursor", style: { left: -1 } });
  const highlight = element("div", { className: "highlight" });
  const filled = lanes.map(([title, height, parts]) =>
    element("div", { className: `lane ${title.toLowerCase()}`, style: { height } }, ...parts),
  );
  titles.append(...lanes.map(([title, height]) => element("div", { style: { height } }, title)));
  scroller.append(element("div", { className: "tracks", style: { width } }, ...filled, highlight, cursor));
  hideCrowded(scroller.querySelectorAll(".span span"));

  const reveal = (moment) => {
    const share = (x(moment) - scroller.scrollLeft) / scroller.clientWidth;
    if (share < 0.05 || share > 0.9) scroller.scrollLeft = x(moment) - scroller.clientWidth / 4;
  };
  return {
    scroller,
    moveCursor(moment, following) {
      cursor.style.left = `${x(moment)}px`;
      if (following) reveal(moment);
    },
    highlight({ start, end }) {
      Object.assign(highlight.style, { left: `${x(start)}px`, width: `${x(end) - x(start)}px` });
      reveal(start);
    },
  };
}
