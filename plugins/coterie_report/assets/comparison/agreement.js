// The adjusted Rand index of each pair of settings.

function showAgreement(section, input) {
  const { settings: chosen, matrix, of } = data.agreement[input];
  const labels = chosen.map((setting) => settings[setting].label);

  function draw(width) {
    if (chosen.length < 2) return "Agreement takes two settings that finished.";
    const margin = Math.min(width * 0.3, widest(labels, 11));
    const cell = Math.floor(
      Math.min(
        60,
        Math.min(width - margin - 14, Math.max(360, 30 * chosen.length)) / chosen.length,
      ),
    );
    const left = Math.round(margin + 8 + (width - margin - 14 - cell * chosen.length) / 2);
    const middle = (i) => (i + 0.5) * cell;
    const cells = matrix.flatMap((row, i) =>
      row.map((index, j) => {
        const words = index == null ? "–" : index.toFixed(2).replace("-0.00", "0.00");
        const heading =
          index == null
            ? "No run on the same data and seed"
            : `Adjusted Rand index: ${number(index)}`;
        const look = {
          size: clamp(cell / 2.7, 8, 12),
          anchor: "middle",
          fill: Math.abs(index) > 0.55 ? "#fff" : INK,
        };
        return svg(
          "g",
          tipped(heading, labels[i], labels[j]),
          box(
            left + j * cell,
            i * cell,
            cell - 1,
            cell - 1,
            index == null ? GRID : shadeCss(index),
          ),
          text(left + middle(j), middle(i), words, look),
        );
      }),
    );
    const look = { size: 11, anchor: "end", fit: margin };
    const bottom = cell * chosen.length + 6;
    const ticks = labels.flatMap((label, i) => [
      text(left - 6, middle(i), label, look),
      text(left + middle(i), bottom, label, { ...look, turn: -40 }),
    ]);
    const caption =
      "Adjusted Rand index on the same input and seed, averaged over seeds: 1 is the same " +
      "clusters, 0 is chance. Each unassigned node counts as a cluster of its own." +
      (of > chosen.length
        ? ` Shown: ${chosen.length} of ${number(of)} settings, each variant's best by ${metrics[0].name}.`
        : "");
    return { height: bottom + margin * 0.65 + 10, marks: [...cells, ...ticks], caption };
  }

  figure(section, "Agreement between settings", draw);
}
