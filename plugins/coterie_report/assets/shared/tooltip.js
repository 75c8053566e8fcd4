// The one label that follows the pointer.

function showTip(event, lines) {
  const tip = byId("tooltip");
  tip.replaceChildren(...lines.filter(Boolean).map((line) => html("div", {}, line)));
  Object.assign(tip, { hidden: false }).style.left = 0;
  const left = Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20);
  const below = event.clientY + 16 + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(0, left)}px`;
  tip.style.top = `${below ? event.clientY + 16 : event.clientY - tip.offsetHeight - 10}px`;
}

function hideTip() {
  byId("tooltip").hidden = true;
}

/** Attributes that make an element show these lines on hover. */
const tipped = (...lines) => ({ pointermove: (e) => showTip(e, lines), pointerleave: hideTip });

addEventListener("scroll", hideTip);
