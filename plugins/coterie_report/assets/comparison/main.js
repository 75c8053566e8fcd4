// Starts the page of a comparison, and redraws its charts for the chosen metric and input.

function chooser(label, options) {
  const select = html(
    "select",
    { change: showCharts, "aria-label": label },
    options.map((option) => html("option", {}, option)),
  );
  byId("choices").append(html("label", { hidden: options.length > 1 ? null : "" }, label, select));
  return select;
}

function showCharts() {
  const [metric, input] = [metrics[metricChooser.selectedIndex], inputChooser.selectedIndex];
  const section = (id, kind) => byId("charts").appendChild(html("section", { id, class: kind }));
  const scrolled = scrollY;
  byId("charts").replaceChildren();
  if (inputs.length > 1) showOverall(section("overall", inputs.length > 5 ? "wide" : null), metric);
  showRanking(section("ranking"), metric, input);
  sweptKeys.forEach((key, i) => showSweep(section(`sweep-${i + 1}`), metric, input, key));
  showTradeoff(section("tradeoff"), metric, input);
  const endsRow = byId("charts").querySelectorAll("section:not(.wide)").length % 2;
  showAgreement(section("agreement", endsRow ? null : "wide"), input);
  scrollTo(scrollX, scrolled);
}

const metricChooser = chooser("Rank by", metrics.map(metricTitle));
const inputChooser = chooser("Input", inputs);
showProvenance();
showFailures();
showRuns();
if (runs.some((run) => run.status === "ok")) {
  byId("choices").hidden = false;
  inputChooser.selectedIndex = Math.max(
    0,
    metrics[0].rankings.findIndex((ranked) => ranked.length),
  );
  showCharts();
}
