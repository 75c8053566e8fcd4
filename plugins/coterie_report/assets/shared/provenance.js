// What both pages say about how the result came about.

function showMessages(noun, messages) {
  if (!messages.length) return;
  const list = html(
    "ul",
    {},
    messages.map((message) => html("li", {}, message)),
  );
  const heading = html("summary", {}, counted(messages.length, noun));
  byId(`${noun}s`).append(html("details", { open: "" }, heading, list));
}

function showProvenance(...footnotes) {
  showMessages("warning", data.warnings);
  showMessages("remark", data.remarks);
  for (const { kind, name, summary, citation } of data.methods) {
    const cited = citation ? html("cite", {}, citation) : null;
    const heading = [html("b", {}, name), html("small", {}, ` ${kind}`), html("br")];
    byId("methods").append(html("p", {}, heading, summary, cited));
  }
  byId("methods").hidden = !data.methods.length;
  byId("config").append(html("pre", {}, data.config));
  const versions = Object.entries(data.versions).map((pair) => pair.join(" "));
  const notes = [versions.join(", "), ...footnotes].filter(Boolean);
  byId("versions").append(...notes.map((note) => html("p", {}, note)));
}
