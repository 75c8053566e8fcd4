# What `coterie cluster` runs. The first preset whose `when` holds for the input wins: `kind` is
# graph, sparse, categories, profiles (rows on one scale, like genes) or numbers; `nodes` is the
# axis. `with_k` replaces the partitioner when --k is given; past `large` nodes, where a search over
# all pairs grows slow, it is `large_with_k`.
presets:
  - when: {kind: graph}
    says: a graph, so its communities
    config: {partition: leiden, evaluate: [modularity, conductance]}
    with_k: leiden
  - when: {kind: categories, nodes: columns}
    says: columns that hold categories, so communities of shared information
    config: {measure: interdependence, graph: knn, partition: leiden, evaluate: [mode_weight]}
    with_k: k_medoids
  - when: {kind: sparse}
    says: sparse counts, so communities by cosine
    config: {measure: cosine, graph: knn, partition: leiden, evaluate: [modularity]}
    with_k: k_medoids
  - when: {kind: profiles}
    says: rows of numbers on one scale, like gene profiles, so communities by correlation
    config: {measure: pearson, graph: knn, partition: leiden, evaluate: [modularity, homogeneity]}
    with_k: k_medoids
  - when: {kind: categories, nodes: rows}
    says: rows of categories, so communities by the values that they share
    config: {measure: jaccard, graph: knn, partition: leiden, evaluate: [modularity]}
    with_k: k_medoids
  - when: {nodes: rows}
    says: rows of numbers, so communities by standardised distance
    config:
      measure: {name: gaussian, standardize: true}
      graph: knn
      partition: leiden
      evaluate: [modularity]
    with_k: k_medoids
  - when: {}
    says: columns of numbers, so communities by correlation of either sign
    config:
      measure: {name: pearson, sign: absolute}
      graph: knn
      partition: leiden
      evaluate: [modularity, homogeneity]
    with_k: k_medoids
large: 5000
large_with_k: leiden
# Added to the scores when the input has true labels.
with_truth: [ari, nmi]
