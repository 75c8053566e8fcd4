// Paints the graph. A view has the nodes `from` up to `to`, its size, its centre `x`
// and `y`, its `scale`, and a `stretch` of the vertical.

const graph = data.network;
const MOST_PAINTED_EDGES = 6000;
const MOST_SPOKES = 2000;
const MOST_LABELS = 120;
const MOST_NAMED = 80;

const screenX = (view, x) => view.width / 2 + (x - view.x) * view.scale;
const screenY = (view, y) => view.height / 2 + (y - view.y) * view.scale * view.stretch;
const nodeAt = (view, node) => [screenX(view, graph.x[node]), screenY(view, graph.y[node])];
const discAt = (view, disc) => [
  screenX(view, graph.discs.x[disc]),
  screenY(view, graph.discs.y[disc]),
];
const nodeRadius = (view) =>
  clamp(view.scale * graph.unit * (graph.discs ? 0.42 : 0.28), graph.discs ? 0.7 : 2.4, 6.5);
const isChosen = (node) => (choice.group ?? groupOf[node]) === groupOf[node];
const showsDiscs = () => graph.discs && choice.group == null;

function visibleNodes(view) {
  return range(view.from, view.to).filter((node) => {
    const [x, y] = nodeAt(view, node);
    return x > -10 && y > -10 && x < view.width + 10 && y < view.height + 10;
  });
}

function paintLine(context, from, to, colour, width, opacity) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
  context.beginPath();
  context.moveTo(...from);
  context.lineTo(...to);
  context.stroke();
}

function paintCircle(context, [x, y], radius, colour, opacity) {
  Object.assign(context, { fillStyle: colour, globalAlpha: opacity });
  // So small a square passes for a circle, and is far quicker to paint.
  if (radius < 1) return context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
}

function paintDiscs(context, view) {
  const { source, target, count } = graph.links;
  const most = extent(count)[1];
  count.forEach((edges, i) => {
    const width = most > 1 ? 0.5 + Math.min(7, Math.sqrt(most)) * Math.sqrt(edges / most) : 1;
    paintLine(
      context,
      discAt(view, source[i]),
      discAt(view, target[i]),
      MUTED,
      width,
      0.15 + 0.3 * Math.sqrt(edges / most),
    );
  });
  graph.discs.radius.forEach((radius, disc) => {
    paintCircle(context, discAt(view, disc), radius * view.scale, "#fff", 1);
    paintCircle(context, discAt(view, disc), radius * view.scale, colourOf(disc), 0.25);
  });
}

function paintEdges(context, view, nodes, opacityOf) {
  const visible = new Uint8Array(names.length);
  for (const node of nodes) visible[node] = 1;
  const edges = [];
  graph.source.forEach((a, i) => {
    const b = graph.target[i];
    const inside = groupOf[a] === groupOf[b];
    if ((visible[a] || visible[b]) && (inside || !graph.discs)) edges.push([a, b, inside]);
  });
  if (edges.length > MOST_PAINTED_EDGES) return;
  const opacity = clamp(12 / Math.sqrt(edges.length), 0.15, 0.85);
  for (const [a, b, inside] of edges) {
    const [colour, width] = inside
      ? [colourOf(groupOf[a]), edges.length < 300 ? 1.8 : 1]
      : ["#8994a1", 0.8];
    const strength = opacity * Math.min(opacityOf(a), opacityOf(b)) * (inside ? 1 : 0.9);
    paintLine(context, nodeAt(view, a), nodeAt(view, b), colour, width, strength);
  }
}

function paintGraph(context, view, nodes) {
  const radius = nodeRadius(view);
  const opacityOf = (node) => (isChosen(node) ? 1 : 0.2);
  if (showsDiscs()) paintDiscs(context, view);
  if (radius > 1.5) paintEdges(context, view, nodes, opacityOf);
  for (const node of nodes) {
    const [at, ringed] = [nodeAt(view, node), radius > 2 && represents(node)];
    if (ringed) paintCircle(context, at, radius + 1.6, INK, opacityOf(node));
    paintCircle(context, at, radius, colourOf(groupOf[node]), opacityOf(node));
  }
}

/** Rings on the marked nodes, and as many names as have room, the more telling ones first. */
function graphLabels(view, nodes) {
  const radius = nodeRadius(view);
  const sparse = nodes.length <= MOST_NAMED && !showsDiscs();
  const points = sparse ? nodes.filter(isChosen).map((node) => nodeAt(view, node)) : [];
  const label = labeller(view.width, view.height, points, radius);
  const name = (node) =>
    label(...nodeAt(view, node), radius + 4, names[node], {
      "font-weight": represents(node) ? "bold" : null,
    });
  const marked = choice.marked
    .filter((node) => node >= view.from && node < view.to)
    .slice(0, MOST_LABELS);
  const marks = [
    ...marked.map((node) =>
      dot(...nodeAt(view, node), radius + 3.5, "none", { stroke: "#d6006e", "stroke-width": 2 }),
    ),
    ...marked.map(name),
  ];
  const rest = nodes.filter((n) => isChosen(n) && !marked.includes(n));
  if (showsDiscs() && nodes.length > MOST_NAMED) {
    const large = range(0, graph.discs.x.length).filter(
      (disc) => graph.discs.radius[disc] * view.scale > 11,
    );
    const words = (disc) => (isCluster(disc) ? `${disc}` : "unassigned");
    return [
      ...marks,
      ...large.map((disc) =>
        label(...discAt(view, disc), 0, words(disc), { "font-weight": "bold" }),
      ),
    ];
  }
  const others = rest.length <= MOST_NAMED ? rest.filter((n) => !represents(n)) : [];
  return [
    ...marks,
    ...[...rest.filter(represents).slice(0, 40), ...others].slice(0, MOST_LABELS).map(name),
  ];
}

/** The edges of one node, to show on hover. */
function spokes(view, node) {
  const marks = [];
  graph.source.forEach((a, i) => {
    const other = a === node ? graph.target[i] : graph.target[i] === node ? a : -1;
    if (other >= view.from && other < view.to && marks.length < MOST_SPOKES) {
      marks.push(line(...nodeAt(view, node), ...nodeAt(view, other), INK));
    }
  });
  const lines = svg("g", { "stroke-opacity": Math.min(0.5, 3 / Math.sqrt(marks.length)) }, marks);
  return [lines, dot(...nodeAt(view, node), nodeRadius(view) + 2, "none", { stroke: INK })];
}
