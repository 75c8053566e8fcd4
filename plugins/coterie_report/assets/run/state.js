// The clusters, and the reader's current choice among them. Nodes are numbered in cluster order.
// A group is a cluster, or the graph's unassigned nodes, which follow the last cluster.

const { names, starts, representatives } = data;
const clusterCount = representatives.length;
const groupCount = starts.length - 1;

const groupOf = new Int32Array(names.length).fill(clusterCount);
for (let group = 0; group < groupCount; group++)
  groupOf.fill(group, starts[group], starts[group + 1]);

const isCluster = (group) => group < clusterCount;
const sizeOf = (group) => starts[group + 1] - starts[group];
const colourOf = (group) => (isCluster(group) ? category(group) : GREY);
const groupName = (group) => (isCluster(group) ? `Cluster ${group}` : "Unassigned");
const represents = (node) => representatives[groupOf[node]] === node;

const describeGroup = (group) => [
  `${groupName(group)}: ${counted(sizeOf(group), "node")}`,
  isCluster(group) && `Representative: ${names[representatives[group]]}`,
];

const describeNode = (node) => [
  names[node],
  ...describeGroup(groupOf[node]).slice(0, isCluster(groupOf[node]) ? 2 : 0),
  data.relevance[node] != null && `Relevance: ${number(data.relevance[node])}`,
  data.notes[node] && `Unassigned: ${data.notes[node]}`,
];

/** `group` is the chosen one or null; `marked` are the nodes that were picked or searched for. */
const choice = { group: null, marked: [], listeners: [] };

function choose(group, marked = []) {
  Object.assign(choice, { group, marked });
  for (const listener of choice.listeners) listener();
}

const chooseNode = (node) => choose(groupOf[node], [node]);

const toggle = (group) => choose(choice.group === group ? null : group);
