// Time against quality, with the settings that no other beats on both.

const SHORTEST_TIME = 1e-6;

function showTradeoff(section, chosen, input) {
  // Time against time would say nothing.
  const metric = chosen === timeMetric ? metrics.find((other) => other !== timeMetric) : chosen;
  const shared = data.shared[input];
  const times = new Map(
    timeMetric.rankings[input].map((s) => [s.setting, Math.max(s.mean - shared, SHORTEST_TIME)]),
  );
  const ranked = metric.rankings[input];
  const timeOf = (standing) => times.get(standing.setting);
  const front = [];
  for (const standing of [...ranked].sort((a, b) => a.rank - b.rank || timeOf(a) - timeOf(b))) {
    if (metric.up != null && (!front.length || timeOf(standing) < timeOf(front.at(-1))))
      front.push(standing);
  }

  function draw(width) {
    if (!ranked.length) return `No run on this input has a value of ${metric.name}.`;
    const present = variants.filter((v) => ranked.some((s) => settings[s.setting].variant === v));
    const keys = present.length > PALETTE.length ? [] : present.map((v) => [v, variantColour(v)]);
    const { frame, key, height } = framed(width, keys);
    const x = fittingScale(ranked.map(timeOf), frame.left, frame.right, 5, [0]);
    const y = linearScale(
      ranked.map((s) => s.mean),
      frame.bottom,
      frame.top,
    );
    const at = (standing) => [x(timeOf(standing)), y(standing.mean)];
    const dots = [...ranked].reverse().map((standing) => {
      const tip = tipped(...describeStanding(standing, metric), `${number(timeOf(standing), 3)} s`);
      return dot(...at(standing), ranked.length > 60 ? 4 : 6, settingColour(standing.setting), {
        stroke: "#fff",
        ...tip,
      });
    });
    const label = labeller(width, frame.bottom + 6, ranked.length <= 30 ? ranked.map(at) : [], 5);
    const named = new Set([...front, ...(ranked.length <= 12 ? ranked : [])]);
    const labels = [...named].map((s) => label(...at(s), 9, settings[s.setting].label));
    const axes = [
      ...xAxis(x, frame, shared ? "seconds to partition" : "seconds"),
      ...yAxis(y, frame, metricTitle(metric)),
    ];
    const frontier = path(front.map(at), MUTED, { "stroke-dasharray": "4 4" });
    const caption =
      "Each dot is a setting's mean. " +
      (shared
        ? `All share one graph, which took another ${number(shared, 2)} s.`
        : "Time runs from the measure to the clusters.") +
      (front.length > 1 ? " The line joins the settings that no other beats on both counts." : "");
    return { height, marks: [...key, ...axes, frontier, ...dots, ...labels], caption };
  }

  figure(section, `Time against ${metric.name}`, draw);
}
