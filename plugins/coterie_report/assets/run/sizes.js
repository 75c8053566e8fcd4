// The sizes of the largest clusters, and of many clusters their distribution too.

const MOST_BARS = 22;
const BARS_ABOVE_HISTOGRAM = 12;
const CLASS_TOPS = [1, 2, 5, 10, 30, 100, 300, 1000, Infinity];

function sizeBars(width, count) {
  const labels = range(0, count).map((cluster) => names[representatives[cluster]]);
  const left = 38 + clamp(widest(labels), 80, 170);
  const pitch = count === clusterCount ? Math.min(30, 400 / count) : 18;
  const marks = labels.map((label, cluster) => {
    const y = 20 + (cluster + 0.5) * pitch;
    const length = Math.max(1, (sizeOf(cluster) / sizeOf(0)) * (width - left - 50));
    const opacity = (choice.group ?? cluster) === cluster ? 1 : 0.35;
    const acts = { ...tipped(...describeGroup(cluster)), click: () => toggle(cluster) };
    return svg(
      "g",
      { ...acts, opacity, cursor: "pointer" },
      box(0, y - pitch / 2, width, pitch, "#fff"),
      text(18, y, `${cluster}`, { anchor: "end", fill: MUTED }),
      text(28, y, label, { fit: left - 36 }),
      box(left, y - pitch * 0.37, length, pitch * 0.74, colourOf(cluster), { rx: 2 }),
      text(left + length + 5, y, number(sizeOf(cluster)), { size: 11 }),
    );
  });
  const heading = (x, words) => text(x, 8, words, { size: 11, fill: MUTED });
  return {
    height: 24 + count * pitch,
    marks: [heading(28, "Representative"), heading(left, "Members"), ...marks],
  };
}

/** Clusters counted by size: each size apart if all are small, or else in classes. */
function sizeHistogram(width, top) {
  const tops = sizeOf(0) > 14 ? CLASS_TOPS : range(1, 15);
  const classOf = (cluster) => tops.findIndex((most) => sizeOf(cluster) <= most);
  const label = (c) => {
    const [least, most] = [(tops[c - 1] ?? 0) + 1, tops[c]];
    return least === most
      ? `${most}`
      : most === Infinity
        ? `over ${least - 1}`
        : `${least}–${most}`;
  };
  const classes = grouped(range(0, clusterCount), classOf);
  const frame = { left: 60, right: width - 4, top: top + 26, bottom: top + 150 };
  const x = categoryScale(
    range(classOf(clusterCount - 1), classOf(0) + 1),
    frame.left,
    frame.right,
  );
  const y = linearScale(
    [0, ...[...classes.values()].map((c) => c.length)],
    frame.bottom,
    frame.top,
  );
  const thickness = Math.min(48, x.fit - 2);
  const bars = [...classes].flatMap(([c, { length }]) => [
    box(x(c) - thickness / 2, y(length), thickness, y(0) - y(length), "#7f93ab"),
    text(x(c), y(length) - 8, number(length), { size: 11, anchor: "middle" }),
  ]);
  const axes = [
    ...xAxis(Object.assign(x, { label, fit: x.fit + 4 }), frame, "Members"),
    ...yAxis(y, frame, "Clusters"),
  ];
  return { height: frame.bottom + 42, marks: [...axes, ...bars] };
}

function showSizes() {
  function draw(width) {
    if (!clusterCount) return "There is no cluster.";
    if (clusterCount <= MOST_BARS) {
      return { ...sizeBars(width, clusterCount), caption: "Click a bar to list its members." };
    }
    const bars = sizeBars(width, BARS_ABOVE_HISTOGRAM);
    const { height, marks } = sizeHistogram(width, bars.height);
    const caption = `The ${BARS_ABOVE_HISTOGRAM} largest clusters, then all ${number(clusterCount)} by size.`;
    return { height, marks: [...bars.marks, ...marks], caption };
  }

  choice.listeners.push(figure(byId("sizes"), "Cluster sizes", draw).redraw);
}
