# The sphinx: six equilateral triangles. Three of its four parts are mirrored.
inflations:
  sphinx:
    expansion: 2
    tiles:
      S: [[0, 0], [3, 0], [5/2, sqrt(3)/2], [3/2, sqrt(3)/2], [1, sqrt(3)]]
    rules:
      S:
        - {tile: S, at: [2, sqrt(3)], flip: true}
        - {tile: S, at: [3, 0], turn: 180, flip: true}
        - {tile: S, at: [6, 0], turn: 180, flip: true}
        - {tile: S, at: [2, 2*sqrt(3)], turn: 240}
