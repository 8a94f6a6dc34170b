# The pinwheel of Conway and Radin. Its expansion turns by an irrational angle, so its tiles point in ever more directions.
inflations:
  pinwheel:
    expansion: [[2, 1], [-1, 2]]
    tiles:
      T: [[0, 0], [2, 0], [2, 1]]
    rules:
      T:
        - {tile: T, at: [2, -1]}
        - {tile: T, at: [4, 0], turn: 180}
        - {tile: T, at: [0, 0], flip: true}
        - {tile: T, at: [2, -1], flip: true}
        - {tile: T, at: [4, -2], turn: 90, flip: true}
    start: [{tile: T, at: [-1, -1/2], repeat: 2}]
