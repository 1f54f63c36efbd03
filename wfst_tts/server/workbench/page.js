// The workbench. It shows one sentence at a time, and all that it shows comes from one answer of the server.

const CONTEXT_SECONDS = 0.25; // played on each side of a unit
const JOINS_LISTED = 10;
const ROWS_A_PAGE = 8;
const FIELDS = ["text", "voice", "kind", "method", "rate", "pitch"];

const audio = byId("audio");
// What a reload keeps: the form, the request that is shown, the place in it, and each voice's exclusions.
const kept = { form: {}, request: null, place: { sentence: 0, unit: 0 }, exclusions: {} };
let shown = null; // the explanation, with its `wav` decoded and the exclusions that it was spoken without
let awaited = null; // the newest request, until it is answered
let plot = null;
let stopAt = Infinity;

const currentSentence = () => shown.sentences[kept.place.sentence];
const currentUnit = () => currentSentence().units[kept.place.unit];
const formFields = () => Object.fromEntries(FIELDS.map((id) => [id, byId(id).value]));
const voiceKey = (name) => state.voices.find((voice) => voice.name === name)?.digest;

// Playing

function play(start, end = Infinity) {
  audio.currentTime = Math.max(start, 0);
  stopAt = end;
  audio.play().catch(() => {}); // a browser may want a click first
}

function playUnit(context = CONTEXT_SECONDS) {
  play(currentUnit().start - context, currentUnit().end + context);
}

// Playing a stretch keeps the place. Otherwise the place goes with the sound, and stays where that is paused.
function followPlayback() {
  const now = audio.currentTime;
  if (now >= stopAt) audio.pause();
  const following = stopAt === Infinity && !audio.ended && (now > 0 || !audio.paused);
  if (following) {
    const sentence = Math.max(shown.sentences.findLastIndex(({ start }) => start <= now), 0);
    const unit = Math.max(shown.sentences[sentence].units.findLastIndex(({ start }) => start <= now), 0);
    if (sentence !== kept.place.sentence || unit !== kept.place.unit) goTo(sentence, unit, false);
  }
  plot.moveCursor(now, following);
  if (!audio.paused) requestAnimationFrame(followPlayback);
}

// The place

function showSentence(number) {
  const sentence = shown.sentences[number];
  const pick = (unit) => {
    goTo(number, unit);
    playUnit();
  };
  const focused = byId("units").contains(document.activeElement);
  plot = drawSentence(byId("plot"), sentence, shown.wav, play, pick);
  byId("plot").ariaLabel = `Waveform, spectrogram and F0 of: ${sentence.text}`;
  byId("units").replaceChildren(...sentence.units.map((unit, at) => unitRow(unit, sentence, () => pick(at))));
  if (focused) byId("units").rows[0]?.focus({ preventScroll: true });
  byId("sentences").selectedIndex = number;
  byId("selection").hidden = !sentence.units.length;
  const joins = sentence.units.filter((unit) => unit.join).length;
  const figures = `${sentence.units.length} units, ${joins} joins, cost ${sentence.cost.toFixed(2)}`;
  setText("summary", sentence.units.length ? figures : "The HMM vocoder uses no units.");
}

// The table is one stop for Tab: its chosen row. The focus does not follow playback, or it would be read out.
function goTo(sentence, unit, withFocus = true) {
  if (!plot || sentence !== kept.place.sentence) showSentence(sentence);
  const [rows, table] = [byId("units").rows, byId("table")];
  kept.place = { sentence, unit: Math.max(Math.min(unit, rows.length - 1), 0) };
  const row = rows[kept.place.unit];
  if (!row) return;
  for (const old of table.querySelectorAll("[aria-selected]")) old.ariaSelected = null;
  row.ariaSelected = "true";
  // While a row has the focus it stays the stop, or Tab would only chase the sound down the table.
  for (const old of table.querySelectorAll("tr[tabindex='0']")) old.tabIndex = -1;
  (!withFocus && byId("units").contains(document.activeElement) ? document.activeElement : row).tabIndex = 0;
  if (withFocus && table.contains(document.activeElement)) row.focus({ preventScroll: true });
  table.scrollTop = row.offsetTop - table.clientHeight / 2;
  plot.highlight(currentUnit());
  setText("unit-number", `${currentUnit().number}`);
  setText("recording-name", currentUnit().recording);
}

// By so many units, which may lead into the next sentence or the one before.
function step(count) {
  const { sentence, unit } = kept.place;
  const last = currentSentence().units.length - 1;
  if (count > 0 && unit === last && shown.sentences[sentence + 1]) goTo(sentence + 1, 0);
  else if (count < 0 && unit === 0 && sentence > 0) goTo(sentence - 1, Infinity);
  else goTo(sentence, unit + count);
}

function allJoins() {
  const places = shown.sentences.flatMap((each, sentence) => each.units.map((unit, at) => ({ ...unit, sentence, at })));
  return places.filter((place) => place.join);
}

function playJoin(join) {
  if (!join) return;
  goTo(join.sentence, join.at);
  playUnit();
}

// Showing an answer

function readingView({ written, rule, spoken }) {
  const parts = [element("b", {}, written), ` → ${spoken.join(" | ")} `, element("small", {}, rule)];
  return element("span", { className: "reading", role: "listitem" }, ...parts);
}

function showLists() {
  byId("sentences").replaceChildren(...shown.sentences.map(({ text }, at) => new Option(`${at + 1}. ${text}`)));
  byId("sentence-list").hidden = shown.sentences.length < 2;
  const joins = allJoins().sort((a, b) => joinCost(b) - joinCost(a)).slice(0, JOINS_LISTED);
  const named = (join) => {
    const word = wordOf(join, shown.sentences[join.sentence]);
    const where = `${word ? ` in “${word.text}”` : ""}${shown.sentences.length > 1 ? `, sentence ${join.sentence + 1}` : ""}`;
    return new Option(`${joinCost(join).toFixed(2)} before ${join.name}${where}`);
  };
  byId("joins").replaceChildren(...joins.map(named));
  byId("joins").onchange = byId("joins").onclick = () => playJoin(joins[byId("joins").selectedIndex]);
  byId("join-list").hidden = !joins.length;
}

function show(explanation, excluded, place) {
  shown = { ...explanation, wav: readWav(explanation.wav), excluded };
  loadAudio(audio, shown.wav.bytes);
  byId("result").hidden = false;
  byId("readings").replaceChildren(...shown.readings.map(readingView));
  showNotes("warnings", shown.warnings);
  showLists();
  plot = null;
  goTo(Math.min(place.sentence, shown.sentences.length - 1), place.unit);
  showExcluded();
}

// Excluding. An exclusion has its argument to the command, and a unit or a recording.

function showExcluded() {
  const chips = shown.excluded.map((each) => {
    const name = each.recording ? `recording ${each.recording}` : `unit ${each.unit}`;
    const onclick = () => changeExcluded((all) => all.filter(({ argument }) => argument !== each.argument));
    return element("button", { type: "button", ariaLabel: `Put back ${name}`, title: "Put back", onclick }, `${name} ×`);
  });
  if (byId("exclusions").contains(document.activeElement)) byId("units").rows[kept.place.unit]?.focus();
  byId("exclusions").hidden = !chips.length;
  byId("excluded").replaceChildren(...chips);
  setText("command", [shown.command, ...shown.excluded.map(({ argument }) => argument)].join(" "));
}

// The text that is shown is spoken again, whatever the form now holds, and only the changed place is played.
async function changeExcluded(change) {
  if (!state.voices) {
    shown.excluded = change(shown.excluded);
    return showExcluded();
  }
  if (awaited && awaited.request !== kept.request) return; // what is shown is about to be replaced
  const scroll = plot.scroller.scrollLeft;
  if (!(await speak(kept.request, change((awaited ?? shown).excluded), () => kept.place))) return;
  plot.scroller.scrollLeft = scroll;
  if (!currentUnit()) return;
  plot.highlight(currentUnit());
  playUnit(2 * CONTEXT_SECONDS);
}

function exclude(what) {
  changeExcluded((all) => [...all.filter(({ argument }) => argument !== what.argument), what]);
}

// Asking the server

function showStatus() {
  const { voice, method, rate, pitch } = kept.request ?? {};
  const spoken = shown ? `Spoken by ${voice}: method ${method}, rate ${rate}, pitch ${pitch}` : "";
  const without = shown?.excluded.length ? `, with ${counted(shown.excluded.length, "exclusion")}` : "";
  setText("status", awaited ? "Speaking…" : spoken + without);
}

// Whether it is now shown. If not, a newer request has replaced it, or it failed and nothing has changed.
async function speak(request, excluded = kept.exclusions[voiceKey(request.voice)] ?? [], place = () => ({ sentence: 0, unit: 0 })) {
  const own = (awaited = { request, excluded });
  showStatus();
  const named = (key) => excluded.filter((each) => key in each).map((each) => each[key]);
  const body = { ...request, rate: +request.rate, pitch: +request.pitch, units: named("unit"), recordings: named("recording") };
  const answer = await ask("explain", body).catch((error) => ({ error }));
  if (awaited !== own) return false;
  awaited = null;
  showError(answer.error?.message);
  if (!answer.error) {
    kept.request = request;
    kept.exclusions[voiceKey(request.voice)] = excluded;
    show(answer, excluded, place());
  }
  showStatus();
  return !answer.error;
}

function startForm() {
  byId("ask").hidden = false;
  byId("voice").append(...state.voices.map(({ name }) => new Option(name, name)));
  onSubmit("ask", async () => (await speak(formFields())) && play(0));
  byId("voice").onchange = () => (shown || awaited) && byId("text").value.trim() && byId("ask").requestSubmit();
  byId("text").focus();
  byId("ask").onkeyup = (event) => {
    if (event.key === "Escape") (byId("units").rows[kept.place.unit] ?? byId("play")).focus();
  };
  try {
    Object.assign(kept, JSON.parse(sessionStorage.getItem("workbench")));
    const remember = () => sessionStorage.setItem("workbench", JSON.stringify({ ...kept, form: formFields() }));
    window.onpagehide = document.onvisibilitychange = remember;
  } catch {
    return; // the browser allows no storage
  }
  for (const [id, value] of Object.entries(kept.form)) if (id !== "voice" || voiceKey(value)) byId(id).value = value;
  if (voiceKey(kept.request?.voice)) speak(kept.request, undefined, () => kept.place);
}

audio.onplay = () => {
  if (audio.currentTime >= stopAt) stopAt = Infinity; // the player's own button goes on from a stretch's end
  followPlayback();
};
audio.onseeked = () => audio.paused && followPlayback();
audio.onpointerdown = () => (stopAt = Infinity);
byId("sentences").onchange = byId("sentences").onclick = () => {
  goTo(byId("sentences").selectedIndex, 0);
  play(currentSentence().start, currentSentence().end);
};
byId("units").onkeydown = (event) => {
  const steps = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1, PageDown: ROWS_A_PAGE, PageUp: -ROWS_A_PAGE };
  const end = { Home: 0, End: Infinity }[event.key];
  if (event.altKey || (!(event.key in steps) && end === undefined)) return;
  event.preventDefault();
  audio.pause();
  stopAt = 0; // so the place no longer follows the sound
  if (end === undefined) step(steps[event.key]);
  else goTo(kept.place.sentence, end);
};
onPress("play", () => {
  if (!audio.paused) audio.pause();
  else play(audio.ended && stopAt === Infinity ? 0 : (currentUnit()?.start ?? audio.currentTime));
}, "Space");
onPress("save", () => saveAudio(audio, shown.text), "S");
onPress("play-unit", () => playUnit(), "Enter");
onPress("play-word", () => {
  const { start, end } = wordOf(currentUnit(), currentSentence()) ?? currentUnit();
  play(start, end);
}, "W");
onPress("next-join", () => {
  const { sentence, unit } = kept.place;
  playJoin(allJoins().find((join) => join.sentence > sentence || (join.sentence === sentence && join.at > unit)) ?? allJoins()[0]);
}, "J");
onPress("exclude-unit", () => exclude({ argument: `--unit ${currentUnit().number}`, unit: currentUnit().number }), "X");
onPress("exclude-recording", () => exclude({ argument: currentUnit().recording_argument, recording: currentUnit().recording }), "R");
onPress("undo", () => changeExcluded((all) => all.slice(0, -1)), "U");

if (state.voices) startForm();
else {
  Object.assign(byId("said"), { hidden: false, textContent: state.explanation.text });
  show(state.explanation, [], kept.place);
}
