# What a config gets for each key that it leaves out, by the kind of its input.
table:
  measure: interdependence
  graph: spanning_tree
  partition: star_discovery
graph:
  partition: leiden
write: [clusters, result, config, graphml, tables, report, comparison_table, comparison_report]
# Of those, the writers that each run of a comparison does without.
not_for_each_run: [report]
