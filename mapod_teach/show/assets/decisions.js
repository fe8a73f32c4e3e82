// Runs a task of lesson/decisions.py. It travels in the cell's output, so it works in JupyterLab too.
(() => {
  "use strict";
  if (customElements.get("lesson-decisions")) return;

  async function unpack(packed) {
    const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new Response(stream).json();
  }

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function facts(rows) {
    const row = ([name, text]) => element("div", {}, element("b", {}, name), element("span", {}, text));
    return element("div", { className: "decisions-facts" }, ...rows.map(row));
  }

  function figure({ parts, pictures, labels }, number) {
    const { width, alt, caption } = labels[number];
    const svg = pictures[number].map((index) => parts[index]).join("<");
    const picture = element("img", { src: "data:image/svg+xml," + encodeURIComponent(svg), alt, width });
    const frame = element("div", { className: "picture-frame" }, picture);
    frame.onclick = () => frame.classList.toggle("enlarged");
    const words = element("figcaption", { className: "lesson-caption" }, caption);
    return element("figure", { className: "lesson-figure" }, frame, words);
  }

  function marksheet(marks) {
    const score = `${marks.filter((mark) => mark.right).length} of ${marks.length} decisions were sound.`;
    const row = ({ topic, right, why }) =>
      element("p", { className: right ? "decisions-right" : "decisions-wrong" },
        element("b", {}, `${right ? "✓" : "✗"} ${topic}. `), why);
    return element("div", {}, element("p", { className: "decisions-score" }, score), ...marks.map(row));
  }

  class Decisions extends HTMLElement {
    async connectedCallback() {
      if (this.task) return; // JupyterLab takes a cell out of the page, and puts it back
      this.task = await unpack(this.dataset.stages);
      this.begin();
    }

    begin() {
      this.replaceChildren();
      return this.show(0, []);
    }

    show(number, marks) {
      const stage = this.task.stages[number];
      const title = element("p", { className: "decisions-title", tabIndex: -1 }, stage.title);
      const ended = !stage.options.length;
      const panel = element("div", { className: "decisions-stage" }, title);
      if (ended) panel.append(marksheet(marks));
      if (stage.picture !== null) panel.append(figure(this.task, stage.picture));
      panel.append(facts(stage.facts));
      if (!ended) panel.append(this.question(stage, marks));
      this.append(panel);
      if (number) this.offerRestart();
      return title;
    }

    question({ question, options }, marks) {
      const field = element("fieldset", {}, element("legend", {}, question));
      for (const { text, then, mark } of options) {
        const button = element("button", { type: "button" }, text);
        button.onclick = () => {
          field.disabled = true;
          button.ariaPressed = "true";
          this.goTo(this.show(then, mark ? [...marks, mark] : marks));
        };
        field.append(button);
      }
      return field;
    }

    offerRestart() {
      this.querySelector(".decisions-again")?.remove();
      const button = element("button", { type: "button", className: "decisions-again" }, "Start again");
      button.onclick = () => this.goTo(this.begin());
      this.append(button);
    }

    goTo(title) {
      title.focus({ preventScroll: true });
      title.scrollIntoView({ block: "start" });
    }
  }

  customElements.define("lesson-decisions", Decisions);
})();
