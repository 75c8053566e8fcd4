// The settings from best to worst on one input, and their ranks over all inputs.

const RANKS_AT_FIRST = 20;

function showRanking(section, metric, input) {
  const ranked = metric.rankings[input];
  let count = RANKS_AT_FIRST;

  function draw(width) {
    if (!ranked.length) return `No run on this input has a value of ${metric.name}.`;
    const shown = ranked.slice(0, count);
    const pitch = clamp(320 / shown.length, 18, 40);
    const left = 46 + Math.min(width * 0.42, widest(shown.map((s) => settings[s.setting].label)));
    const frame = { left, right: width - 84, top: 18, bottom: 18 + shown.length * pitch };
    const x = linearScale(
      shown.flatMap((s) => s.values),
      frame.left,
      frame.right,
    );
    const tried = grouped(
      runs.filter((run) => run.input === inputs[input]),
      (run) => run.setting,
    );
    const isPartial = ({ setting, values }) => values.length < tried.get(setting).length;
    const rows = shown.map((standing, i) => {
      const { setting, rank, mean, values } = standing;
      const [y, colour] = [frame.top + (i + 0.5) * pitch, settingColour(setting)];
      const [low, high] = extent(values);
      return svg(
        "g",
        tipped(...describeStanding(standing, metric)),
        box(0, y - pitch / 2, width, pitch, INK, { opacity: i % 2 ? 0 : 0.03 }),
        text(22, y, `${rank}`, { anchor: "end", fill: MUTED }),
        text(30, y, settings[setting].label, { fit: left - 44 }),
        line(x(low), y, x(high), y, colour, { "stroke-width": 2, opacity: 0.6 }),
        [...new Set(values)].map((value) =>
          line(x(value), y - 5, x(value), y + 5, colour, { "stroke-width": 1.5 }),
        ),
        dot(x(mean), y, 5.5, colour, { stroke: "#fff" }),
        text(width - 4, y, number(mean) + (isPartial(standing) ? "*" : ""), { anchor: "end" }),
      );
    });
    const absent = tried.size - ranked.length;
    const caption = [
      ranked.some((s) => s.values.length > 1)
        ? "Dots are means; ticks are single seeds."
        : "Each setting has one run.",
      shown.some(isPartial) && "* Some of its runs gave no value.",
      shown.length < ranked.length &&
        `The first ${shown.length} of ${number(ranked.length)} settings.`,
      absent && `Not ranked, for want of a value: ${counted(absent, "setting")}.`,
    ];
    const heading = text(width - 4, 8, "mean", { size: 11, anchor: "end", fill: MUTED });
    const marks = [heading, ...xAxis(x, frame, metricTitle(metric)), ...rows];
    return { height: frame.bottom + 42, marks, caption: caption.filter(Boolean).join(" ") };
  }

  const more = button("Show all", "Rank every setting", () => {
    count = count === RANKS_AT_FIRST ? ranked.length : RANKS_AT_FIRST;
    more.textContent = count === RANKS_AT_FIRST ? "Show all" : "Show fewer";
    redraw();
  });
  const title = inputs.length > 1 ? `Ranking on ${inputs[input]}` : "Ranking";
  const { redraw } = figure(section, title, draw, ranked.length > count ? [more] : []);
}

function showOverall(section, metric) {
  const columns = metric.rankings.map((ranked, input) => {
    const standings = new Map(ranked.map((standing) => [standing.setting, standing]));
    const cell = ([setting]) => {
      const standing = standings.get(setting);
      if (!standing) return "–";
      return html(
        standing.rank === 1 ? "b" : "span",
        tipped(...describeStanding(standing, metric)),
        number(standing.mean),
      );
    };
    return { title: inputs[input], numeric: true, cell };
  });
  const rows = table([
    {
      title: "Setting",
      cell: ([setting]) => [swatch(settingColour(setting)), settings[setting].label],
    },
    { title: "Mean rank", numeric: true, cell: ([, rank]) => rank.toFixed(2) },
    ...columns,
  ]);
  const caption =
    "Means over the seeds, with each input's first in bold. A setting with no value ranks last there.";
  section.append(
    html("h2", {}, `All inputs: ${metricTitle(metric)}`),
    rows.element,
    html("p", { class: "caption" }, caption),
  );
  rows.show(metric.overall);
}
