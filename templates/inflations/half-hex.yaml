# Half a regular hexagon. It starts from a whole one.
inflations:
  half-hex:
    expansion: 2
    tiles:
      H: [[0, 0], [2, 0], [3/2, sqrt(3)/2], [1/2, sqrt(3)/2]]
    rules:
      H:
        - {tile: H, at: [3, sqrt(3)], turn: 180}
        - {tile: H, at: [1, 0]}
        - {tile: H, at: [4, 0], turn: 120}
        - {tile: H, at: [1, sqrt(3)], turn: 240}
    start: [{tile: H, at: [-1, 0], repeat: 2}]
