# Star Discovery, Tables 2 and 3: six attribute-clustering methods on five Bayesian networks, which
# are the bnlearn repository's. For the paper's smaller samples too, add:
#   --set 'input.samples={sweep: [10000, 8000, 6000, 4000]}'
input: {samples: 10000}
inputs:
  alarm: {path: ../../../shared/data/networks/alarm.bif.gz}
  barley: {path: ../../../shared/data/networks/barley.bif.gz}
  hepar2: {path: ../../../shared/data/networks/hepar2.bif.gz}
  hailfinder: {path: ../../../shared/data/networks/hailfinder.bif.gz}
  pathfinder: {path: ../../../shared/data/networks/pathfinder.bif.gz}
measure: interdependence
graph: spanning_tree
compare:
  semst: {partition: {name: semst, k: 8}}
  cemst: {partition: {name: cemst, k: 8}}
  zahn: {partition: {name: zahn, k: 8}}
  star_discovery: {partition: star_discovery}
  k_modes: {partition: [star_discovery, {name: k_modes, k: 8}]}
  k_medoids: {partition: {name: k_medoids, k: 8}}
evaluate: [mode_weight, star_weight]
