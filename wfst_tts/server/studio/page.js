// Recording, one prompt at a time. The server's answer is the truth, and the page moves on only when it has come.

const RETRY_MILLISECONDS = 2000;
const BREATH_MILLISECONDS = 600; // between takes, when hands are free
const MILESTONES = [
  [5, "A first voice needs 5."],
  [15, "A usable voice needs 15."],
  [60, "A good voice needs 60."],
];

let session = null; // the prompts and the progress
let place = null; // the text of the prompt that is shown, or null after the last
let latest = null; // that of the last take
let phase = "ready"; // or "recording", or "saving"
let handsFree = false;
let breath = 0;

const promptOf = (text) => session.prompts.find((prompt) => prompt.text === text);
const current = () => promptOf(place);
const hasTake = (prompt) => Boolean(prompt && (prompt.kept || prompt.faults.length));
// What Play, Again and Keep act on. After a good take the next prompt is shown, but they still mean that take.
const subject = () => [current(), promptOf(latest)].find(hasTake);

function nextWaiting() {
  const from = session.prompts.indexOf(current()) + 1;
  const inTurn = [...session.prompts.slice(from), ...session.prompts.slice(0, from)];
  return inTurn.find((prompt) => !prompt.skipped && (!prompt.kept || prompt.faults.length))?.text ?? null;
}

function showProgress() {
  const { minutes, coverage, prompts } = session;
  const kept = prompts.filter((prompt) => prompt.kept).length;
  setText("minutes", `${minutes.toFixed(1)} minutes recorded, in ${counted(kept, "sentence")}.`);
  setText("milestone", MILESTONES.find(([goal]) => minutes < goal)?.[1] ?? "");
  byId("coverage").value = coverage;
  setText("share", `${Math.floor(100 * coverage)}%`);
}

function verdictOn(take) {
  if (phase === "saving") return "Saving and checking…";
  if (!take) return current() ? "Press Space, read the sentence, and press Space again." : "";
  if (take.faults.length) return `This take is saved, but is not in your voice${take.kept ? ", which keeps the earlier one" : ""}.`;
  return take === current() ? "✓ This sentence is in your voice." : `✓ Kept: “${take.text}”`;
}

function showBooth() {
  const [prompt, take, at] = [current(), subject(), session.prompts.indexOf(current())];
  const [ready, recording] = [phase === "ready", phase === "recording"];
  const skipped = session.prompts.filter((each) => each.skipped && !each.kept).length;
  const end = `That was the last sentence${skipped ? `, but for ${skipped} skipped` : ""}. Build your voice, or add a phrase.`;
  showProgress();
  setText("place", prompt ? `${prompt.own ? "Your own phrase" : "Sentence"} ${at + 1} of ${session.prompts.length}` : "Finished");
  byId("prompt").lang = prompt ? session.locale : "en";
  setText("prompt", prompt?.text ?? end);
  byId("card").classList.toggle("recording", recording);
  setText("record-action", recording ? "Stop" : hasTake(prompt) ? "Record again" : "Record");
  setText("skip-action", prompt?.kept ? "Next" : "Skip");
  if (!recording) setText("verdict", verdictOn(take)); // a screen reader would speak into the take
  byId("verdict").className = ready && take && !take.faults.length ? "good" : "";
  showNotes("faults", phase !== "saving" && take ? take.faults : []);
  showNotes("change", [session.change]);
  byId("keep").hidden = !ready || !take?.spare;
  setText("keep-action", take?.faults.length ? "Keep it anyway" : "Use the other take");
  byId("hands-free").ariaPressed = handsFree;
  enable("record", prompt && phase !== "saving");
  enable("play", ready && take);
  enable("again", recording || (ready && take));
  enable("back", phase !== "saving" && at !== 0);
  enable("skip", phase !== "saving" && prompt);
  for (const id of ["add", "list", "check-room"]) enable(id, ready);
}

function quieten() {
  clearTimeout(breath);
  for (const id of ["audio", "speech"]) byId(id).pause();
  room.player?.stop();
  room.player = null;
}

// Takes

function startTake() {
  quieten();
  showError();
  phase = "recording";
  microphone.start();
  microphone.listeners.add(watchTake);
  showBooth();
}

function watchTake() {
  const activity = handsFree ? microphone.activity() : "speaking";
  if (activity === "idle") abandonTake();
  else if (activity === "finished" || microphone.seconds > state.longestTake - 2) stopTake();
}

function abandonTake() {
  quieten();
  if (phase !== "recording") return;
  microphone.listeners.delete(watchTake);
  microphone.finish();
  phase = "ready";
  showBooth();
}

async function stopTake() {
  const text = place;
  microphone.listeners.delete(watchTake);
  phase = "saving";
  showBooth();
  const query = new URLSearchParams({ text, rate: microphone.rate });
  const saved = await deliver(`take?${query}`, await microphone.stop());
  phase = "ready";
  if (saved) afterTake(text);
  showBooth();
}

function afterTake(text) {
  latest = text;
  if (promptOf(text).faults.length || text !== place) return;
  place = nextWaiting();
  if (handsFree && place) breath = setTimeout(startTake, BREATH_MILLISECONDS);
}

// Until the server has a take, the browser keeps it, where it outlasts the tab. Private windows may refuse.
const outbox = () => caches.open(`takes-${state.folder}`);

async function deliver(address, samples) {
  const stored = (async () => (await outbox()).put(address, new Response(samples)))().catch(() => {});
  for (;;) {
    try {
      session = await ask(`${address}&folder=${state.folder}`, samples);
      showError();
      await stored.then(outbox).then((box) => box.delete(address)).catch(() => {});
      return true;
    } catch (error) {
      const isFinal = error.status === 400 || error.status === 413;
      showError(isFinal ? error.message : `${asSentence(error.message)} This take is safe, and is saved as soon as it can be`);
      if (isFinal) return stored.then(outbox).then((box) => box.delete(address)).catch(() => {}).then(() => false);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}

async function deliverLeftovers() {
  const box = await (async () => outbox())().catch(() => null);
  for (const request of (await box?.keys()) ?? []) await deliver(request.url, await (await box.match(request)).blob());
}

// The other actions

async function playTake() {
  const { text, faults } = subject();
  const wasPlaying = !byId("audio").paused;
  quieten();
  if (wasPlaying) return;
  const wav = await ask(`take?${new URLSearchParams({ text, ...(faults.length && { spare: "" }) })}`);
  if (phase !== "ready") return;
  loadAudio(byId("audio"), wav);
  byId("audio").play().catch(() => {}); // the next take may have begun
}

function again() {
  if (phase !== "recording") place = subject().text;
  abandonTake();
  startTake();
}

function goTo(text) {
  abandonTake();
  [place, latest] = [text, null];
}

async function skip() {
  const prompt = current();
  abandonTake();
  session = await ask("skip", { text: prompt.text });
  const following = session.prompts[session.prompts.indexOf(current()) + 1];
  goTo(prompt.kept && following ? following.text : nextWaiting());
}

async function keep() {
  const { text, faults } = subject();
  quieten();
  session = await ask("keep", { text });
  if (faults.length) afterTake(text);
  else await playTake();
}

function openPanel(id, field) {
  quieten();
  for (const each of ["phrase-form", "list-form"]) byId(each).hidden = each !== id;
  byId(field).focus();
}

function listPrompts() {
  const status = ({ kept, faults, skipped }) => (faults.length ? " (to record again)" : kept ? " ✓" : skipped ? " (skipped)" : "");
  const option = (prompt) => new Option(`${prompt.name ?? "–"}${status(prompt)} ${prompt.text}`, prompt.text);
  byId("prompts").replaceChildren(...session.prompts.map(option));
  byId("prompts").value = place ?? session.prompts[0].text;
  openPanel("list-form", "prompts");
}

async function addPhrase() {
  const text = byId("phrase").value.trim().replace(/\s+/g, " ");
  session = await ask("phrase", { text, before: place });
  byId("phrase").value = "";
  goTo(text);
}

// After each action Space means Record, whichever button was pressed.
function inBooth(action) {
  return async () => {
    try {
      if (phase !== "saving") showError();
      const done = action();
      openPanel(null, "record");
      await done;
    } catch (error) {
      showError(error.message);
    }
    showBooth();
  };
}

onPress("record", inBooth(() => (phase === "recording" ? stopTake() : startTake())), "Space");
onPress("play", inBooth(playTake), "P");
onPress("again", inBooth(again), "A");
onPress("back", inBooth(() => goTo(session.prompts.at(place ? session.prompts.indexOf(current()) - 1 : -1).text)), "B");
onPress("skip", inBooth(skip), "S");
onPress("keep", inBooth(keep), "K");
onPress("hands-free", inBooth(() => (handsFree = !handsFree)), "H");
onPress("add", () => openPanel("phrase-form", "phrase"), "N");
onPress("list", listPrompts, "G");
onPress("check-room", () => (quieten(), showRoom("ready")), "C");
onSubmit("phrase-form", inBooth(addPhrase));
onSubmit("list-form", inBooth(() => goTo(byId("prompts").value)));
byId("prompts").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  byId("list-form").requestSubmit();
};
byId("prompts").ondblclick = () => byId("list-form").requestSubmit();
// Escape leaves a text field or a take, and the single keys work again.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !session) return;
  if (!byId("room").hidden) return byId("room-next").focus();
  abandonTake();
  openPanel(null, "record");
});
window.onbeforeunload = (event) => {
  if (phase !== "ready") event.preventDefault();
};

(async () => {
  await deliverLeftovers();
  session = await ask("state");
  place = nextWaiting() ?? session.prompts.find((prompt) => !prompt.kept)?.text ?? null;
  byId("progress").hidden = byId("voice").hidden = false;
  showProgress();
  showRoom("ready");
  showBuild(await ask("build"));
})().catch((error) => showError(error.message));
