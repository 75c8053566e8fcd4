// The settings and metrics of the comparison, as the charts name and colour them.

const { inputs, settings, metrics, runs } = data;
const variants = [...new Set(settings.map((setting) => setting.variant))];
const timeMetric = metrics.find((metric) => metric.kind === "seconds");

const variantColour = (variant) => category(variants.indexOf(variant));
const settingColour = (index) => variantColour(settings[index].variant);

const metricTitle = ({ name, up }) => (up == null ? name : `${name} (${direction(up)})`);

function describeStanding({ setting, mean, values }, metric) {
  const [low, high] = extent(values).map((end) => number(end));
  const spread = values.length > 1 && `${low} to ${high} over ${counted(values.length, "seed")}`;
  return [settings[setting].label, `${metric.name}: ${number(mean)}`, spread];
}

/** The frame of a chart with two axes, under a legend of [label, colour] keys. */
function framed(width, keys) {
  const { marks, height: top } = legend(keys, width);
  const frame = { left: 68, right: width - 20, top, bottom: top + 300 };
  return { frame, key: marks, height: frame.bottom + 42 };
}
