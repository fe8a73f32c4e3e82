// The site's one switch for code, which is remembered, and the enlarging of pictures on a phone.
"use strict";

const CODE_KEY = "mapod-code";

// Some browsers refuse storage to a page on disk. The switch then lasts for one page.
function storage(act) {
  try {
    return act(localStorage);
  } catch {
    return null;
  }
}

function showCode(shown) {
  document.documentElement.dataset.code = shown ? "shown" : "folded";
  for (const button of document.querySelectorAll(".code-switch")) {
    button.textContent = shown ? "Hide code" : "Show code";
  }
}

// The same switch stands above each cell, so it is always at hand.
function codeSwitch() {
  const button = document.createElement("button");
  button.type = "button";
  button.className = "code-switch";
  button.title = "This acts on all the code of the book.";
  button.addEventListener("click", () => {
    const shown = document.documentElement.dataset.code !== "shown";
    const top = button.getBoundingClientRect().top;
    showCode(shown);
    storage((kept) => kept.setItem(CODE_KEY, shown ? "shown" : "folded"));
    scrollBy({ top: button.getBoundingClientRect().top - top, behavior: "instant" });
  });
  return button;
}

// Before the page is drawn, so that it does not jump.
showCode(storage((kept) => kept.getItem(CODE_KEY)) === "shown");

document.addEventListener("DOMContentLoaded", () => {
  for (const code of document.querySelectorAll(".cell:not(.tag_solution) > .cell_input")) {
    code.before(codeSwitch());
  }
  showCode(document.documentElement.dataset.code === "shown");
  for (const picture of document.querySelectorAll(".lesson-figure img, .explorer img, .cell_output > img")) {
    const frame = document.createElement("div");
    frame.className = "picture-frame";
    picture.replaceWith(frame);
    frame.append(picture);
    frame.addEventListener("click", () => frame.classList.toggle("enlarged"));
  }
});
