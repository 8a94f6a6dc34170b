# The table: two dominoes lie between two that stand.
inflations:
  table:
    expansion: 2
    tiles:
      D: [[0, 0], [2, 0], [2, 1], [0, 1]]
    rules:
      D:
        - {tile: D, at: [1, 0], turn: 90}
        - {tile: D, at: [1, 0]}
        - {tile: D, at: [1, 1]}
        - {tile: D, at: [4, 0], turn: 90}
