// The page. Whatever was typed or recorded goes into it as text nodes, never as markup.

const LEAST_PIXELS_A_SECOND = 320;
const MOST_PIXELS = 16000; // of a canvas
const LANE_TITLES_PIXELS = 98;
const CONTEXT_SECONDS = 0.25; // played on each side of a unit

const byId = (id) => document.getElementById(id);
const state = JSON.parse(byId("state").textContent);
const audio = byId("audio");
const excluded = new Map(); // the command's argument, to what it names
let command = "";
let stopAt = Infinity;
let asked = 0;
let cursors = [];

function element(tag, properties, ...children) {
  const { style, ...rest } = properties;
  const made = Object.assign(document.createElement(tag), rest);
  for (const [name, pixels] of Object.entries(style ?? {})) made.style[name] = `${pixels}px`;
  made.append(...children);
  return made;
}

function play(start, end = Infinity) {
  audio.currentTime = Math.max(start, 0);
  stopAt = end;
  audio.play().catch(() => {}); // a browser may want a click first
}

function followPlayback() {
  if (audio.currentTime >= stopAt) audio.pause();
  for (const move of cursors) move(audio.currentTime);
  if (audio.paused) stopAt = Infinity;
  else requestAnimationFrame(followPlayback);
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

function unitRow(unit, sentence) {
  const figure = (value) => element("td", { className: "number" }, value?.toFixed(2) ?? "");
  const button = (label, title, onclick) => element("button", { type: "button", title, onclick }, label);
  const middle = (unit.start + unit.end) / 2;
  const word = sentence.words.find(({ start, end }) => start <= middle && middle < end);
  const exclude = (argument, what) => () => setExcluded(argument, what);
  return element(
    "tr",
    { className: unit.join ? "join" : "" },
    figure(unit.start),
    element("td", {}, word?.text ?? ""),
    element("td", {}, unit.name),
    element("td", { className: "number" }, unit.number),
    figure(unit.target),
    figure(unit.join?.splicing),
    figure(unit.join?.concatenation),
    element("td", {}, unit.recording),
    figure(unit.recorded_at),
    element("td", { className: "transcript", title: unit.transcript }, unit.transcript),
    element(
      "td",
      {},
      button("unit", `Exclude unit ${unit.number}`, exclude(`--unit ${unit.number}`, { unit: unit.number })),
      button("recording", `Exclude ${unit.recording}`, exclude(unit.recording_argument, { recording: unit.recording })),
    ),
  );
}

function unitTable(rows) {
  const titles = ["#Time", "Word", "Half-phone", "#Unit", "#Target", "#Splicing", "#Concatenation"];
  const headings = [...titles, "Recording", "#At", "Which says", "Exclude"].map((title) =>
    element("th", { className: title.startsWith("#") ? "number" : "" }, title.replace("#", "")),
  );
  const head = element("thead", {}, element("tr", {}, ...headings));
  return element("div", { className: "table" }, element("table", {}, head, element("tbody", {}, ...rows)));
}

function sentenceView(sentence, wav) {
  const seconds = sentence.end - sentence.start;
  const room = byId("sentences").clientWidth - LANE_TITLES_PIXELS;
  const width = Math.floor(Math.min(Math.max(room, seconds * LEAST_PIXELS_A_SECOND), MOST_PIXELS));
  const x = (time) => ((time - sentence.start) * width) / seconds;
  const time = (column) => sentence.start + (column * seconds) / width;
  const place = ({ start, end }) => ({ left: x(start), width: x(end) - x(start) });
  const spans = (items) =>
    items.map((item) => {
      const onclick = () => play(item.start, item.end);
      return element("div", { className: "span", style: place(item), title: item.text, onclick }, item.text);
    });
  const picture = (paint, height) => {
    const canvas = element("canvas", { width, height, onclick: (event) => play(time(event.offsetX)) });
    paint({ pen: canvas.getContext("2d"), width, height, x, time, sentence, wav });
    return canvas;
  };

  const rows = sentence.units.map((unit) => unitRow(unit, sentence));
  const table = unitTable(rows);
  const highlight = element("div", { className: "highlight" });
  const choose = (at) => {
    const unit = sentence.units[at];
    rows.forEach((row, other) => row.classList.toggle("chosen", other === at));
    Object.assign(highlight.style, { left: `${x(unit.start)}px`, width: `${x(unit.end) - x(unit.start)}px` });
    play(unit.start - CONTEXT_SECONDS, unit.end + CONTEXT_SECONDS);
  };
  const handles = sentence.units.map((unit, at) => {
    rows[at].onclick = (event) => event.target.tagName === "BUTTON" || choose(at);
    const onclick = () => {
      choose(at);
      table.scrollTop = rows[at].offsetTop - table.clientHeight / 2;
    };
    return element("div", { className: "span", style: place(unit), title: `${unit.name}, unit ${unit.number}`, onclick });
  });

  const lanes = [
    ["Tunes", 22, spans(sentence.tunes)],
    ["Accents", 22, spans(sentence.accents)],
    ["Breaks", 22, spans(sentence.breaks)],
    ["Words", 26, spans(sentence.words)],
    ["Phones", 22, spans(sentence.phones)],
    ["Waveform", 80, [picture(paintWaveform, 80)]],
    ["Spectrogram", 150, [picture(paintSpectrogram, 150)]],
    ["F0", 100, [picture(paintPitch, 100)]],
    ["Costs", 70, [picture(paintCosts, 70), ...handles]],
    ["Sources", 22, spans(sourceRuns(sentence.units))],
  ];
  const cursor = element("div", { className: "cursor", style: { left: -1 } });
  cursors.push((now) => (cursor.style.left = `${x(now)}px`));
  const titles = lanes.map(([title, height]) => element("div", { style: { height } }, title));
  const filled = lanes.map(([title, height, parts]) =>
    element("div", { className: `lane ${title.toLowerCase()}`, style: { height } }, ...parts),
  );
  const tracks = element("div", { className: "tracks", style: { width } }, ...filled, highlight, cursor);
  const scroller = element("div", { className: "scroller" }, tracks);
  const plot = element("div", { className: "plot" }, element("div", { className: "lanes" }, ...titles), scroller);
  const joins = sentence.units.filter((unit) => unit.join).length;
  const summary = `${sentence.units.length} units, ${joins} joins, cost ${sentence.cost.toFixed(2)}`;
  return element("section", { className: "sentence" }, plot, table, element("small", {}, summary));
}

function readingView({ written, rule, spoken }) {
  const parts = [element("b", {}, written), ` → ${spoken.join(" | ")} `, element("small", {}, rule)];
  return element("span", { className: "reading" }, ...parts);
}

function show(explanation) {
  const wav = readWav(explanation.wav);
  URL.revokeObjectURL(audio.src);
  audio.src = URL.createObjectURL(new Blob([wav.bytes], { type: "audio/wav" }));
  command = explanation.command;
  cursors = [];
  byId("result").hidden = false;
  byId("readings").replaceChildren(...explanation.readings.map(readingView));
  byId("sentences").replaceChildren(...explanation.sentences.map((sentence) => sentenceView(sentence, wav)));
}

function showExcluded() {
  const chips = [...excluded].map(([argument, { unit, recording }]) => {
    const onclick = () => setExcluded(argument, null);
    return element("button", { type: "button", title: "Put back", onclick }, `${recording ?? `unit ${unit}`} ×`);
  });
  byId("exclusions").hidden = !excluded.size;
  byId("excluded").replaceChildren(...chips);
  byId("command").textContent = [command, ...excluded.keys()].join(" ");
}

function setExcluded(argument, what) {
  if (what) excluded.set(argument, what);
  else excluded.delete(argument);
  showExcluded();
  if (state.voices) speak();
  else byId("exclusions").scrollIntoView({ block: "nearest" });
}

async function request() {
  const named = (key) => [...excluded.values()].filter((what) => key in what).map((what) => what[key]);
  const [text, voice, kind] = ["text", "voice", "kind"].map((id) => byId(id).value);
  const body = JSON.stringify({ text, voice, kind, units: named("unit"), recordings: named("recording") });
  try {
    const response = await fetch("explain", { method: "POST", headers: { "Content-Type": "application/json" }, body });
    return await response.json();
  } catch {
    return { error: { message: "The server did not answer. Is wfst-tts serve still running?" } };
  }
}

async function speak() {
  const turn = ++asked;
  byId("status").textContent = "Speaking…";
  const answer = await request();
  if (turn !== asked) return;
  byId("status").textContent = "";
  byId("error").textContent = answer.error?.message ?? "";
  byId("error").hidden = !answer.error;
  if (answer.error) return;
  show(answer);
  play(0);
}

audio.onplay = audio.onseeked = followPlayback;
if (state.voices) {
  const form = byId("ask");
  form.hidden = false;
  form.onsubmit = (event) => {
    event.preventDefault();
    speak();
  };
  byId("text").onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  };
  byId("voice").append(...state.voices.map((name) => new Option(name, name)));
  byId("voice").onchange = () => {
    excluded.clear();
    showExcluded();
    byId("result").hidden = true;
  };
} else {
  Object.assign(byId("said"), { hidden: false, textContent: state.explanation.text });
  show(state.explanation);
}
