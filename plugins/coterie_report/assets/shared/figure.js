// A titled figure: SVG marks over an optional canvas, redrawn to fit, with buttons to save it.

const SHARPNESS = Math.max(2, devicePixelRatio);

/** `draw(width)` gives {height, marks, canvas, caption}, or words that say why there is none. */
function figure(section, title, draw, tools = []) {
  const picture = svg("svg", { role: "img", "aria-label": title, "font-family": FONT });
  const plot = html("div", { class: "plot" });
  const caption = html("p", { class: "caption" });
  const buttons = [...tools, ...saveButtons(plot, section.id)];
  section.replaceChildren(
    html("div", { class: "bar" }, html("h2", {}, title), buttons),
    plot,
    caption,
  );
  let width;

  function redraw() {
    width = plot.clientWidth;
    const drawn = draw(Math.max(width, 320));
    const isEmpty = typeof drawn === "string";
    for (const tool of buttons) tool.hidden = isEmpty;
    caption.textContent = drawn.caption ?? "";
    if (isEmpty) return plot.replaceChildren(html("p", { class: "empty" }, drawn));
    picture.replaceChildren();
    filled(picture, { width: Math.max(width, 320), height: drawn.height }, drawn.marks);
    // The picture stays in place, or a drag that redraws it would lose the pointer.
    if (!picture.isConnected) plot.replaceChildren(picture);
    plot.querySelector("canvas")?.remove();
    if (drawn.canvas) plot.prepend(drawn.canvas);
  }

  redraw();
  const resized = () => plot.isConnected && plot.clientWidth !== width && redraw();
  new ResizeObserver(() => requestAnimationFrame(resized)).observe(plot);
  return { picture, redraw };
}

/** Size `canvas` to lie under part of a figure, and give its context in the figure's pixels. */
function layer(canvas, left, top, width, height) {
  Object.assign(canvas, { width: width * SHARPNESS, height: height * SHARPNESS });
  canvas.style.cssText = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`;
  const context = canvas.getContext("2d");
  context.scale(SHARPNESS, SHARPNESS);
  return context;
}

function pointerIn(picture, event) {
  const { left, top } = picture.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}
