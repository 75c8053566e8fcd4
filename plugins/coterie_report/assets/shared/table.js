// A table that adds its rows as they are scrolled to, so that any number of them stays quick.

const ROWS_AT_ONCE = 200;

/** A column is {title, cell(item), numeric}. Gives the element, and `show(items)` to fill it. */
function table(columns, pick) {
  const look = (column) => ({ class: column.numeric ? "number" : null });
  const head = html(
    "thead",
    {},
    html(
      "tr",
      {},
      columns.map((c) => html("th", look(c), c.title)),
    ),
  );
  const body = html("tbody");
  const element = html("div", { class: "scroll", scroll }, html("table", {}, head, body));
  let items = [];

  function row(item) {
    const keydown = (event) => event.key === "Enter" && pick(item);
    const actions = pick ? { tabindex: 0, click: () => pick(item), keydown } : {};
    return html(
      "tr",
      actions,
      columns.map((c) => html("td", look(c), c.cell(item))),
    );
  }

  function extend() {
    body.append(...items.slice(body.rows.length, body.rows.length + ROWS_AT_ONCE).map(row));
  }

  function scroll() {
    if (element.scrollTop + 2 * element.clientHeight > element.scrollHeight) extend();
  }

  function show(shown) {
    items = shown;
    body.replaceChildren();
    element.scrollTop = 0;
    extend();
  }

  return { element, show };
}

const searchBox = (label, input) =>
  html("input", { type: "search", placeholder: label, "aria-label": label, input });
