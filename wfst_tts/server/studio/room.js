// Opening the microphone, its meter, and the check of the room that begins a sitting.

const SETTLING_SECONDS = 0.7; // for the key and the chair to fall quiet
const SILENCE_SECONDS = 3;
const METER_FLOOR = -60; // decibels
const METER_FALL = 0.6; // decibels a block

let microphone = null;
const room = { step: "ready", silence: null, speech: null };

async function openMicrophone(deviceId) {
  if (microphone && !deviceId) return microphone.context.resume();
  const opened = await Microphone.open(deviceId && { exact: deviceId });
  microphone?.close();
  microphone = opened;
  let shownLevel = METER_FLOOR;
  opened.listeners.add(({ peak }) => {
    shownLevel = Math.max(Math.min(peak, 0), shownLevel - METER_FALL, METER_FLOOR);
    byId("level").style.left = `${100 * (1 - shownLevel / METER_FLOOR)}%`;
    byId("meter").ariaValueNow = Math.round(shownLevel);
  });
  opened.track.onended = async () => {
    if (phase === "recording") await stopTake();
    microphone = null;
    showRoom("ready");
    showError("The microphone was disconnected. Plug it in, and check it again");
  };
  const devices = (await navigator.mediaDevices.enumerateDevices()).filter(({ kind }) => kind === "audioinput");
  byId("device").replaceChildren(...devices.map(({ label, deviceId }) => new Option(label, deviceId)));
  byId("device").value = opened.track.getSettings().deviceId;
  byId("devices").hidden = devices.length < 2;
}

function showRoom(step, instruction, advice = []) {
  room.step = step;
  const [usual, action] = {
    ready: [
      "Sit as you will to record, with the microphone a hand's width from your mouth and a little to one side. " +
        "The check listens to three seconds of silence, and then to one sentence.",
      "Start the check",
    ],
    silence: ["Stay quiet and still…", "Listening…"],
    speech: ["Now read this in your usual voice, and then press Space.", "I have read it"],
    checking: ["Checking…", "Checking…"],
    done: ["", "Go on to record"],
  }[step];
  [byId("room").hidden, byId("booth").hidden, byId("meter").hidden] = [false, true, false];
  byId("room-meter").append(byId("meter"));
  setText("instruction", instruction ?? usual);
  setText("room-action", action);
  setText("sample", step === "speech" ? (current() ?? session.prompts[0]).text : "");
  showNotes("advice", advice);
  enable("room-next", step !== "silence" && step !== "checking");
  byId("room-play").hidden = byId("room-again").hidden = step !== "done";
  byId("room-skip").hidden = step !== "ready";
  byId("device").disabled = step !== "ready" && step !== "done";
  byId("room-next").focus();
}

async function listenToRoom() {
  quieten();
  showRoom("silence");
  await openMicrophone();
  await microphone.wait(SETTLING_SECONDS);
  microphone.start();
  await microphone.wait(SILENCE_SECONDS);
  room.silence = microphone.finish();
  microphone.start();
  showRoom("speech");
  const own = room.silence;
  await microphone.wait(state.longestTake / 2);
  if (room.step === "speech" && room.silence === own) await judgeRoom();
}

async function judgeRoom() {
  showRoom("checking");
  room.speech = await microphone.stop();
  const query = new URLSearchParams({ rate: microphone.rate, silence: room.silence.size / 4 });
  const { advice, snr } = await ask(`room?${query}`, new Blob([room.silence, room.speech]));
  if (microphone.isProcessed) advice.push("This browser will not turn off its own processing of the sound. Use Chromium or Firefox");
  const fine = `The microphone and the room are good. Your voice is ${snr} dB above the noise.`;
  showRoom("done", advice.length ? "Your voice will be better if you put this right, and check again." : fine, advice);
}

async function playRoom() {
  const { context, rate } = microphone;
  const samples = new Float32Array(await room.speech.arrayBuffer());
  const buffer = new AudioBuffer({ length: samples.length, sampleRate: rate });
  buffer.copyToChannel(samples, 0);
  quieten();
  room.player = new AudioBufferSourceNode(context, { buffer });
  room.player.connect(context.destination);
  room.player.start();
}

const inRoom = (action) => () => {
  showError();
  action()?.catch((error) => {
    showRoom("ready");
    showError(error.message);
  });
};

async function enterBooth() {
  quieten();
  await openMicrophone();
  await microphone.wait(0);
  [byId("room").hidden, byId("booth").hidden] = [true, false];
  byId("booth-meter").append(byId("meter"));
  showBooth();
  byId("record").focus();
}

onPress("room-next", inRoom(() => ({ ready: listenToRoom, speech: judgeRoom, done: enterBooth })[room.step]()), "Space");
onPress("room-play", inRoom(playRoom), "P");
onPress("room-again", inRoom(listenToRoom), "A");
onPress("room-skip", inRoom(enterBooth), "S");
byId("device").onchange = inRoom(() => openMicrophone(byId("device").value));
