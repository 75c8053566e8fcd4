# What `coterie select` and ClusterSelector run. The command also scores with `evaluate`, and
# writes `write` besides the usual files.
with_target:
  measure: mutual_information
  graph: spanning_tree
  partition: forward_selection
  evaluate: [accuracy, redundancy]
without_target:
  measure: association
  graph: {name: threshold, min: 0.7}
  partition: leaders
  evaluate: [redundancy]
write: [reduced]
