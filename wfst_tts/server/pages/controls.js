"use strict";
// What both pages are made of. Whatever was typed or recorded goes into them as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const state = JSON.parse(byId("state").textContent);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const asSentence = (text) => text.replace(/^./, (first) => first.toUpperCase()).replace(/[^.?!]$/, "$&.");
const fromBase64 = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

function element(tag, properties, ...children) {
  const { style, ...rest } = properties;
  const made = Object.assign(document.createElement(tag), rest);
  for (const [name, pixels] of Object.entries(style ?? {})) made.style[name] = `${pixels}px`;
  made.append(...children);
  return made;
}

// A screen reader reads a live region whenever it is written, so only a change is written.
function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function showNotes(id, messages) {
  const notes = messages.filter(Boolean).map(asSentence);
  if (byId(id).textContent !== notes.join("")) byId(id).replaceChildren(...notes.map((note) => element("p", {}, note)));
}

// At the foot of the window, wherever the page is scrolled to. No message clears it.
function showError(message = "") {
  byId("error-bar").hidden = !message;
  setText("error", asSentence(message));
}

// A button that is turned off keeps the focus, so that the keyboard does not lose its place.
const enable = (id, enabled) => byId(id).setAttribute("aria-disabled", !enabled);

// Gives a button its action, and a key that presses it whenever it is shown and no text is being typed.
const keyed = [];
function onPress(id, action, key) {
  const button = byId(id);
  button.onclick = (event) => button.getAttribute("aria-disabled") === "true" || action(event);
  if (!key) return;
  button.setAttribute("aria-keyshortcuts", key);
  button.append(element("kbd", { ariaHidden: "true" }, key));
  keyed.push([key.toLowerCase(), button]);
}

document.onkeydown = (event) => {
  if (event.key === "Escape") showError();
  const key = event.key === " " ? "space" : event.key?.toLowerCase();
  const typing = event.target.matches("textarea, select:not([size]), input:not([type=checkbox])");
  const ownKey = ["space", "enter"].includes(key) && event.target.matches("button, input, summary, audio");
  if (ownKey && event.repeat) event.preventDefault();
  if (typing || ownKey || event.ctrlKey || event.metaKey || event.altKey) return;
  const button = keyed.find(([own, each]) => own === key && each.offsetParent)?.[1];
  if (!button) return;
  event.preventDefault();
  if (!event.repeat) button.click(); // a key that is held down counts once
};

// The server's answer. An error has its message, and a `status` unless the server could not be reached.
async function ask(path, body) {
  const sent = body && { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) };
  const response = await fetch(path, sent).catch(() => {
    throw new Error("The server did not answer. Is wfst-tts still running?");
  });
  if (response.ok) return response.headers.get("Content-Type").includes("json") ? response.json() : response.blob();
  const answer = await response.json().catch(() => ({ error: { message: `The server failed (${response.status})` } }));
  throw Object.assign(new Error(answer.error.message), { status: response.status });
}

function onSubmit(id, action) {
  const form = byId(id);
  form.onsubmit = (event) => {
    event.preventDefault();
    action();
  };
  form.onkeydown = (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    form.requestSubmit();
  };
}

function loadAudio(audio, wav) {
  URL.revokeObjectURL(audio.src);
  audio.src = URL.createObjectURL(new Blob([wav], { type: "audio/wav" }));
}

// As a file named after the first words of its text.
function saveAudio(audio, text) {
  const words = text.replace(/<[^>]*>/g, " ").toLowerCase().match(/[\p{L}\p{M}\p{N}]{1,16}/gu) ?? ["speech"];
  element("a", { href: audio.src, download: `${words.slice(0, 5).join("-")}.wav` }).click();
}

onPress("dismiss", () => showError(), "Esc");
