# The chair: an L of three squares, which four copies make at twice the size.
inflations:
  chair:
    expansion: 2
    tiles:
      L: [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]
    rules:
      L:
        - {tile: L, at: [1, 1]}
        - {tile: L, at: [0, 0]}
        - {tile: L, at: [4, 0], turn: 90}
        - {tile: L, at: [0, 4], turn: 270}
