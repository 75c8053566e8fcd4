# Star Discovery, Table 1: the local optima of k-modes at k = 2, beside the proven optimum.
input: {samples: 10000}
inputs:
  alarm: {path: ../../../shared/data/networks/alarm.bif.gz}
  barley: {path: ../../../shared/data/networks/barley.bif.gz}
  hepar2: {path: ../../../shared/data/networks/hepar2.bif.gz}
  hailfinder: {path: ../../../shared/data/networks/hailfinder.bif.gz}
  pathfinder: {path: ../../../shared/data/networks/pathfinder.bif.gz}
measure: interdependence
graph: spanning_tree
partition: {name: k_medoids, k: 2, exact: true}
evaluate: [local_optima, mode_weight]
