// The table of every node, and its search.

const allNodes = range(0, names.length);
const foldedNames = names.map((name) => name.toLowerCase());

/** Exact names first, then names and notes that hold the text; failing those, a list of names. */
function matching(query) {
  const exact = allNodes.filter((node) => foldedNames[node] === query);
  const holds = (node) =>
    foldedNames[node].includes(query) || data.notes[node]?.toLowerCase().includes(query);
  const found = [
    ...exact,
    ...allNodes.filter((node) => foldedNames[node] !== query && holds(node)),
  ];
  if (found.length) return found;
  const listed = new Set(
    query.split(/[,;]/).flatMap((part) => [part.trim(), ...part.split(/\s+/)]),
  );
  return allNodes.filter((node) => listed.has(foldedNames[node]));
}

function memberColumns() {
  const cluster = (node) => [
    swatch(colourOf(groupOf[node])),
    isCluster(groupOf[node]) ? `${groupOf[node]}` : "none",
  ];
  return [
    {
      title: "Node",
      cell: (node) => (represents(node) ? html("b", {}, names[node]) : names[node]),
    },
    { title: "Cluster", cell: cluster },
    {
      title: "Representative",
      cell: (node) =>
        represents(node) ? html("b", {}, "itself") : names[representatives[groupOf[node]]],
    },
    data.relevance.length && {
      title: "Relevance",
      numeric: true,
      cell: (node) => number(data.relevance[node]),
    },
    data.notes.length && { title: "Note", cell: (node) => data.notes[node] },
  ].filter(Boolean);
}

function showMembers() {
  const rows = table(memberColumns(), (node) => node < starts.at(-1) && chooseNode(node));
  const status = html("p", { class: "caption", role: "status" });
  const everyNode = button("Show all", "List every node", () => choose(null));
  let listed;
  let searching = false;

  function list(nodes, words) {
    listed = nodes;
    rows.show(nodes);
    everyNode.hidden = nodes === allNodes;
    status.textContent = `${words} Click a row to see its cluster.`;
  }

  function follow() {
    if (searching) return;
    search.value = "";
    if (choice.group == null) return list(allNodes, `All ${counted(names.length, "node")}.`);
    const members = range(starts[choice.group], starts[choice.group + 1]);
    const others = members.filter((node) => !choice.marked.includes(node));
    list([...choice.marked, ...others], `${describeGroup(choice.group)[0]}.`);
  }

  const search = searchBox("Search, or paste a list of names", () => {
    const query = search.value.trim().toLowerCase();
    if (!query) return choose(null);
    const found = matching(query);
    list(found, `${number(found.length)} of ${counted(names.length, "node")} found.`);
    searching = true;
    choose(null, found);
    searching = false;
  });
  const save = button("Save names", "Save the listed names, one a line", () =>
    download(new Blob(listed.map((node) => `${names[node]}\n`)), "names.txt"),
  );
  const bar = html("div", { class: "bar" }, html("h2", {}, "Members"), everyNode, search, save);
  byId("members").append(bar, rows.element, status);
  choice.listeners.push(follow);
  follow();
}
