# What GraphClustering runs, by the kind of its input.
dense:
  measure: {name: gaussian, standardize: true}
  graph: knn
  partition: leiden
sparse:
  measure: cosine
  graph: knn
  partition: leiden
