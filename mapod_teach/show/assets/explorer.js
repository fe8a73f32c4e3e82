// Wakes each explorer of a built page. The frames are in the page itself, so it works from disk.
"use strict";

async function unpackFrames(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

async function wakeExplorer(explorer) {
  const { parts, pictures, readouts } = await unpackFrames(explorer.dataset.frames);
  const controls = [...explorer.querySelectorAll("input, select")];
  const picture = explorer.querySelector("img");
  const readout = explorer.querySelector(".explorer-readout");

  function show() {
    let frame = 0;
    for (const control of controls) {
      const texts = control.dataset.texts && JSON.parse(control.dataset.texts);
      if (texts) {
        control.nextElementSibling.textContent = texts[control.value];
        control.setAttribute("aria-valuetext", texts[control.value]);
      }
      frame = frame * (texts || control.options).length + Number(control.value);
    }
    const svg = pictures[frame].map((index) => parts[index]).join("<");
    // A setting with no picture keeps the space, so that the page does not jump.
    picture.style.visibility = svg ? "visible" : "hidden";
    if (svg) picture.src = "data:image/svg+xml," + encodeURIComponent(svg);
    if (readout.innerHTML !== readouts[frame]) readout.innerHTML = readouts[frame];
  }

  for (const control of controls) {
    control.addEventListener("input", show);
    control.disabled = false;
  }
  show();
}

document.addEventListener("DOMContentLoaded", () => {
  for (const explorer of document.querySelectorAll(".explorer[data-frames]")) {
    wakeExplorer(explorer).catch((error) => {
      explorer.querySelector(".explorer-readout").append(
        " The controls could not start, so this is the starting picture. Try a newer browser.",
      );
      throw error;
    });
  }
});
