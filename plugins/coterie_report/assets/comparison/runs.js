// The tables of failed runs and of all runs.

const FAILURES_NAMED = 3;

function runName({ setting, input, seed }) {
  return [settings[setting].label, inputs.length > 1 && input, `seed ${seed}`]
    .filter(Boolean)
    .join(", ");
}

function showFailures() {
  const failed = runs.filter((run) => run.status !== "ok");
  if (!failed.length) return;
  const named = (alike) =>
    alike.slice(0, FAILURES_NAMED).map(runName).join("; ") +
    (alike.length > FAILURES_NAMED ? ` and ${number(alike.length - FAILURES_NAMED)} more` : "");
  const rows = table([
    { title: "Status", cell: ([run]) => run.status },
    { title: "Reason", cell: ([run]) => run.reason },
    { title: "Runs", cell: named },
  ]);
  byId("failures").append(
    html("h2", {}, `${counted(failed.length, "run")} did not finish`),
    rows.element,
  );
  byId("failures").hidden = false;
  rows.show([...grouped(failed, (run) => `${run.status} ${run.reason}`).values()]);
}

function showRuns() {
  const rows = table([
    { title: "Input", cell: (run) => run.input },
    {
      title: "Setting",
      cell: (run) => [swatch(settingColour(run.setting)), settings[run.setting].label],
    },
    { title: "Seed", numeric: true, cell: (run) => `${run.seed}` },
    { title: "Status", cell: (run) => run.status },
    ...metrics.map(({ name }, i) => ({
      title: name,
      numeric: true,
      cell: (run) => number(run.values[i]),
    })),
    { title: "Folder, or reason", cell: (run) => run.folder || run.reason },
  ]);
  const status = html("p", { class: "caption", role: "status" });
  const texts = runs.map((run) =>
    [runName(run), run.input, run.status, run.reason, run.folder].join(" ").toLowerCase(),
  );

  function list() {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = runs.filter((_, i) => words.every((word) => texts[i].includes(word)));
    rows.show(found);
    status.textContent = `${number(found.length)} of ${counted(runs.length, "run")}.`;
  }

  const search = searchBox("Search the runs", list);
  byId("runs").append(
    html("div", { class: "bar" }, html("h2", {}, "Runs"), search),
    rows.element,
    status,
  );
  list();
}
