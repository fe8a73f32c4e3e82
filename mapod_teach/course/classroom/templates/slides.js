// Shows one slide at a time. The address holds its number, so a reload keeps the place.
"use strict";

const slides = [...document.querySelectorAll(".slide")];
const SMALLEST_TEXT = 0.55; // of the usual size; beyond that, a slide scrolls
const HINTS = {
  try: "1, 2, …: take a control.  Arrows: move it.  Esc: let go.  Z: zoom.",
  picture: "Z: zoom.  Up and down arrows: scroll.",
  question: "1, 2, …: choose an answer.",
  opening: "Arrows, or Page Down and Page Up: turn.  F: full screen.",
};
let current = 0;

function show(number) {
  current = Math.max(0, Math.min(slides.length - 1, number));
  const slide = slides[current];
  for (const each of slides) each.hidden = each !== slide;
  document.getElementById("count").textContent = `${current + 1} / ${slides.length}`;
  document.getElementById("keys").textContent = HINTS[slide.classList[1]] ?? "";
  document.getElementById("page").hash = slide.dataset.anchor;
  history.replaceState(null, "", `#${current + 1}`);
  letGo();
  fit();
}

function letGo() {
  slides[current].querySelector(".body").focus();
}

// A tall picture is small on a wide screen. Zoomed, it fills the width, and the slide scrolls.
function zoom() {
  if (slides[current].querySelector("img")) slides[current].classList.toggle("zoomed");
  fit();
}

// Shrink the text until it all shows.
function fit() {
  if (slides[current].classList.contains("zoomed")) return;
  const body = slides[current].querySelector(".body");
  for (let size = 1; size >= SMALLEST_TEXT; size -= 0.04) {
    body.style.fontSize = `${size}rem`;
    if (body.scrollHeight <= body.clientHeight + 1 && body.scrollWidth <= body.clientWidth + 1) return;
  }
}

function takeControl(number) {
  const control = slides[current].querySelectorAll("input, select")[number - 1];
  if (control?.type === "radio") control.click();
  else control?.focus();
}

function fullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen?.();
}

const next = () => show(current + 1);
const previous = () => show(current - 1);
// A presenter's remote sends the first two, so they work inside a control too.
const ALWAYS = { PageDown: next, PageUp: previous, Escape: letGo };
const OUTSIDE_CONTROLS = {
  ArrowRight: next,
  ArrowLeft: previous,
  Home: () => show(0),
  End: () => show(slides.length - 1),
  f: fullScreen,
  F: fullScreen,
  z: zoom,
  Z: zoom,
};

function actionFor({ key, target }) {
  if (key in ALWAYS) return ALWAYS[key];
  if (/^[1-9]$/.test(key)) return () => takeControl(Number(key));
  if (target.matches("input, select")) return undefined;
  if (key === " " && !target.matches("button")) return next;
  return OUTSIDE_CONTROLS[key];
}

addEventListener("keydown", (event) => {
  const action = event.ctrlKey || event.altKey || event.metaKey ? undefined : actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
document.getElementById("back").addEventListener("click", previous);
document.getElementById("on").addEventListener("click", next);
addEventListener("click", ({ target }) => target.matches("img") && zoom());
addEventListener("submit", (event) => event.preventDefault());
addEventListener("input", fit);
addEventListener("resize", fit);
addEventListener("load", async () => {
  for (const picture of document.querySelectorAll(".picture img")) {
    picture.parentNode.classList.toggle("tall", picture.naturalWidth < 1.5 * picture.naturalHeight);
  }
  await window.MathJax?.startup?.promise;
  fit();
});

const showAddressed = () => show((parseInt(location.hash.slice(1)) || 1) - 1);
addEventListener("hashchange", showAddressed);
showAddressed();
