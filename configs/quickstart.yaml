# Which of the 30 measurements of the Wisconsin breast cancer data say the same thing?
# For your own table: coterie run configs/quickstart.yaml --input data.csv
input:
  dataset: breast_cancer
measure: interdependence
graph: spanning_tree
partition: star_discovery
evaluate: [mode_weight, star_weight]
