// The graph's figure: what is in view, and how the pointer moves it.

const CLOSEST_GAP = 80;

/** All of the picture; or of a large graph, the chosen cluster alone. */
function wholeView(width) {
  const alone = graph.discs && choice.group != null;
  const from = alone ? starts[choice.group] : 0;
  const to = starts[alone ? choice.group + 1 : (graph.discs?.x.length ?? groupCount)];
  const height = Math.round(Math.max(486, width * 0.7));
  const [[left, right], [top, bottom]] = [graph.x, graph.y].map((v) => extent(v.slice(from, to)));
  const fits = [(width - 80) / (right - left), (height - 36) / (bottom - top)];
  const scale = Math.min(...fits, CLOSEST_GAP / graph.unit);
  // A long, thin graph is stretched to use the height. Discs must stay round.
  const stretch = graph.discs
    ? 1
    : clamp(Math.min(fits[1], CLOSEST_GAP / graph.unit) / scale, 1, 1.8);
  return {
    from,
    to,
    width,
    height,
    scale,
    stretch,
    least: scale,
    x: (left + right) / 2,
    y: (top + bottom) / 2,
  };
}

function showNetwork() {
  const canvas = html("canvas");
  const hovered = svg("g", { "pointer-events": "none" });
  let view, nodes, drag, frame;

  function draw(width) {
    if (!groupCount) return "No node is in the graph.";
    if (view?.width !== width) view = wholeView(width);
    nodes = visibleNodes(view);
    paintGraph(layer(canvas, 0, 0, width, view.height), view, nodes);
    hovered.replaceChildren();
    const alone = graph.discs && choice.group != null;
    const what = alone
      ? `${describeGroup(choice.group)[0]}. Crowded edges appear as you zoom in.`
      : graph.caption;
    const caption = `${what} Hover for names; click to pick a cluster.`;
    return { height: view.height, canvas, marks: [hovered, ...graphLabels(view, nodes)], caption };
  }

  function redrawSoon() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(redraw);
  }

  function zoom(factor, [x, y] = [view.width / 2, view.height / 2]) {
    const scale = clamp(view.scale * factor, view.least, (3 * CLOSEST_GAP) / graph.unit);
    view.x += (x - view.width / 2) * (1 / view.scale - 1 / scale);
    view.y += ((y - view.height / 2) / view.stretch) * (1 / view.scale - 1 / scale);
    view.scale = scale;
    redrawSoon();
  }

  function nodeUnder(event) {
    const [x, y] = pointerIn(picture, event);
    let [nearest, least] = [null, (nodeRadius(view) + 6) ** 2];
    for (const node of nodes) {
      const distance =
        (screenX(view, graph.x[node]) - x) ** 2 + (screenY(view, graph.y[node]) - y) ** 2;
      if (distance < least) [nearest, least] = [node, distance];
    }
    return nearest;
  }

  function hover(event) {
    const node = event && nodeUnder(event);
    hovered.replaceChildren(...(node == null ? [] : spokes(view, node)));
    if (node == null) hideTip();
    else showTip(event, describeNode(node));
  }

  const { picture, redraw } = figure(byId("network"), "Graph", draw, [
    button("+", "Zoom in (or Ctrl and scroll)", () => zoom(1.6)),
    button("−", "Zoom out", () => zoom(1 / 1.6)),
    button("Reset", "Show the whole graph", () => choose(null)),
  ]);
  filled(
    picture,
    {
      pointerdown(event) {
        drag = { start: pointerIn(picture, event), x: view.x, y: view.y, moved: false };
        picture.setPointerCapture(event.pointerId);
      },
      pointermove(event) {
        if (!drag) return hover(event);
        const [dx, dy] = pointerIn(picture, event).map((at, i) => at - drag.start[i]);
        drag.moved ||= Math.hypot(dx, dy) > 4;
        if (!drag.moved) return;
        Object.assign(view, {
          x: drag.x - dx / view.scale,
          y: drag.y - dy / view.scale / view.stretch,
        });
        hideTip();
        redrawSoon();
      },
      pointerup(event) {
        const [clicked, node] = [drag && !drag.moved, nodeUnder(event)];
        drag = null;
        if (clicked && node != null) chooseNode(node);
        else if (clicked && choice.group != null) choose(null);
      },
      pointercancel: () => (drag = null),
      pointerleave: () => hover(null),
      wheel(event) {
        // A bare wheel must go on scrolling the page. A pinch arrives with Ctrl.
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 100), pointerIn(picture, event));
      },
    },
    [],
  );
  choice.listeners.push(() => {
    view = null;
    redrawSoon();
  });
}
