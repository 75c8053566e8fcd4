// Scales, which are functions from a value to a pixel with `ticks` and `label`, and their axes.

function linearScale(values, from, to, whole = values.every(Number.isInteger)) {
  let [low, high] = extent(values);
  if (high - low <= 1e-9 * Math.abs(high)) {
    const margin = Math.abs(high) / 10 || 1;
    [low, high] = [low - margin, high + margin];
  }
  const rough = (high - low) / clamp(Math.abs(to - from) / 60, 3, 6);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(whole ? 1 : 0, power * [1, 2, 5, 10].find((m) => m * power >= rough * 0.8));
  const [start, end] = [low - (high - low) / 20, high + (high - low) / 20];
  const scale = (value) => from + ((value - start) / (end - start)) * (to - from);
  const ticks = range(Math.ceil(start / step), Math.floor(end / step) + 1).map((i) => i * step);
  return Object.assign(scale, { ticks, label: (value) => number(value, 10) });
}

function logScale(values, from, to) {
  const [low, high] = extent(values.map(Math.log10)).map((end, i) => end + (i ? 0.1 : -0.1));
  const scale = (value) => from + ((Math.log10(value) - low) / (high - low)) * (to - from);
  const ticks = range(Math.floor(low), Math.ceil(high))
    .flatMap((power) => (high - low > 3 ? [1] : [1, 2, 5]).map((m) => m * 10 ** power))
    .filter((tick) => Math.log10(tick) >= low && Math.log10(tick) <= high);
  return Object.assign(scale, { ticks, label: number, isLog: true });
}

/** Logarithmic for positive values that span more than a factor of `ratio`; else linear, and covering `also`. */
function fittingScale(values, from, to, ratio, also = []) {
  const [low, high] = extent(values);
  if (low > 0 && high > ratio * low) return logScale(values, from, to);
  return linearScale([...values, ...also], from, to);
}

function categoryScale(values, from, to) {
  const ticks = [...new Set(values)];
  const scale = (value) => from + ((ticks.indexOf(value) + 0.5) / ticks.length) * (to - from);
  return Object.assign(scale, { ticks, label: String, fit: (to - from) / ticks.length - 4 });
}

function xAxis(scale, { left, right, top, bottom }, title) {
  const look = { size: 11, anchor: "middle", fill: MUTED, fit: scale.fit };
  const words = scale.isLog ? `${title}, log scale` : title;
  return [
    ...scale.ticks.flatMap((tick) => [
      line(scale(tick), top, scale(tick), bottom, GRID),
      text(scale(tick), bottom + 12, scale.label(tick), look),
    ]),
    text((left + right) / 2, bottom + 32, words, { anchor: "middle", fit: right - left + 60 }),
  ];
}

function yAxis(scale, { left, right, top, bottom }, title) {
  return [
    ...scale.ticks.flatMap((tick) => [
      line(left, scale(tick), right, scale(tick), GRID),
      text(left - 6, scale(tick), scale.label(tick), { size: 11, anchor: "end", fill: MUTED }),
    ]),
    text(8, (top + bottom) / 2, title, { anchor: "middle", turn: -90, fit: bottom - top }),
  ];
}
