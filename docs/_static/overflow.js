// Marks the tables, code blocks and circuits that are too wide for the screen. manual.css draws
// the marks. Phones hide scroll bars, so without a mark a box that is cut off looks complete.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const SCROLLING_BOXES = "article :is(.pst-scrollable-table-container, pre, .circuit)";
  // A number, with the unit or the slash that follows it.
  const NUMBER = /-?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?(?: (?:s\b|[MG]B|\/))?/g;
  // The end of a heading such as "compact (T / qubits)".
  const HEADING_NOTE = /\(.* \/ .*\)$/g;

  // Put each match of the pattern in a span of its own, and return the spans.
  function wrapMatches(element, pattern, className) {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    return texts.flatMap((text) =>
      // From the last match to the first, so that a split moves no match that is still to come.
      [...text.data.matchAll(pattern)].reverse().map((match) => {
        const found = text.splitText(match.index);
        found.splitText(match[0].length);
        const span = Object.assign(document.createElement("span"), { className });
        found.replaceWith(span);
        span.append(found);
        return span;
      }),
    );
  }

  function addScrollCue(box) {
    const cue = Object.assign(document.createElement("div"), {
      className: "scroll-cue",
      textContent: "Scroll sideways for more",
      ariaHidden: "true",
    });
    // The copy button is placed relative to .highlight, so the cue has to stay outside it.
    (box.closest(".highlight") ?? box).before(cue);
    const update = () => {
      const hiddenWidth = box.scrollWidth - box.clientWidth;
      cue.hidden = hiddenWidth <= 1;
      box.classList.toggle("more-left", box.scrollLeft > 1);
      box.classList.toggle("more-right", hiddenWidth - box.scrollLeft > 1);
    };
    update();
    box.addEventListener("scroll", update);
    const sizes = new ResizeObserver(() => requestAnimationFrame(update));
    for (const element of [box, ...box.querySelectorAll("table, img")]) sizes.observe(element);
  }

  // An edge that cuts 139 leaves a believable 13, so a number is blurred until all of it shows.
  function blurCutNumbers(box) {
    const WHOLE = 0.99;
    const update = (entries) => {
      for (const { target, intersectionRatio, boundingClientRect } of entries) {
        // A very long number may never show whole, and has to stay readable.
        const canFit = boundingClientRect.width < 0.8 * box.clientWidth;
        target.classList.toggle("cut", canFit && intersectionRatio < WHOLE);
      }
    };
    const edges = new IntersectionObserver(update, { root: box, threshold: [0, WHOLE] });
    for (const number of wrapMatches(box, NUMBER, "number")) edges.observe(number);
  }

  for (const heading of document.querySelectorAll("article th.head")) {
    wrapMatches(heading, HEADING_NOTE, "heading-note");
  }
  for (const box of document.querySelectorAll(SCROLLING_BOXES)) {
    addScrollCue(box);
    blurCutNumbers(box);
  }
});
