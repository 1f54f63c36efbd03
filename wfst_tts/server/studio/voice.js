// Building the voice, hearing it, and saving it under a name.

const POLL_MILLISECONDS = 1000;

let nameToReplace = null;
let spokenText = "";

function showBuild(build) {
  enable("build", !build.building);
  Object.assign(byId("building"), { hidden: !build.building, value: build.progress });
  setText("stage", build.building ? `${build.stage}…` : "");
  byId("trial").hidden = !build.exists;
  const lacking = build.missing_phones?.length ? ` It still lacks ${counted(build.missing_phones.length, "sound")}, so record more.` : "";
  const outcome = build.summary ? `${build.summary}.${lacking}` : build.error ? asSentence(`The voice was not built: ${build.error}`) : "";
  setText("built", build.building ? "Building. You can go on recording." : outcome);
  const text = (name) => session.prompts.find((prompt) => prompt.name === name)?.text ?? "";
  const leftOut = Object.entries(build.left_out ?? {}).map(([name, reason]) => `Left out ${name}, “${text(name)}”: ${reason}`);
  showNotes("left-out", leftOut);
  if (build.building) setTimeout(followBuild, POLL_MILLISECONDS);
}

// A voice that has just been built speaks at once, unless that would spoil a take.
async function followBuild() {
  const build = await ask("build").catch(() => ({ exists: !byId("trial").hidden, error: "the studio has stopped" }));
  showBuild(build);
  if (build.summary && phase === "ready" && byId("room").hidden) speak();
}

async function speak() {
  // By default, a sentence that it has not heard.
  byId("text").value ||= (session.prompts.findLast((prompt) => !prompt.name) ?? session.prompts[0]).text;
  const text = byId("text").value;
  try {
    const { wav, warnings } = await ask("say", { text });
    showError();
    showNotes("warnings", warnings);
    loadAudio(byId("speech"), fromBase64(wav));
    [spokenText, byId("save-speech").hidden] = [text, false];
    if (microphone?.recording) return;
    quieten();
    byId("speech").play().catch(() => {}); // a browser may want a click first
  } catch (error) {
    showError(error.message);
  }
}

async function saveVoice() {
  const name = byId("name").value.trim();
  try {
    const { path } = await ask("save", { name, replace: name === nameToReplace });
    nameToReplace = null;
    showError();
    setText("saved", `Saved as ${path}. Speech Dispatcher and these commands now know it as ${name}:`);
    setText("usage", `wfst-tts say --voice ${name} "Hello."\nwfst-tts serve --voice ${name}`);
    byId("usage").hidden = false;
  } catch (error) {
    if (error.status !== 409) return showError(error.message);
    nameToReplace = name;
    byId("usage").hidden = true;
    setText("saved", `${asSentence(error.message)} Save again to replace it, or give another name.`);
  }
}

onPress("build", () => ask("build", {}).then(showBuild, (error) => showError(error.message)), "V");
onPress("type", () => (byId("text").focus(), byId("text").select()), "T");
onPress("save-speech", () => saveAudio(byId("speech"), spokenText));
onSubmit("say-form", speak);
onSubmit("save-form", saveVoice);
byId("text").onkeydown = (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.ctrlKey || event.metaKey || event.isComposing) return;
  event.preventDefault();
  byId("say-form").requestSubmit();
};
