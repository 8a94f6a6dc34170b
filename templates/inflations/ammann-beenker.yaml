# The Ammann–Beenker tiling, by rhombs and half squares. It starts from a star of eight rhombs.
inflations:
  ammann-beenker:
    expansion: 1+sqrt(2)
    tiles:
      square: [[0, 0], [sqrt(2), 0], [cos(45), sin(45)]]
      rhomb: [[0, 0], [1, 0], [1+cos(45), sin(45)], [cos(45), sin(45)]]
    halves: [square]
    rules:
      square:
        - {tile: square, at: [1+sqrt(2), 0], turn: 180, flip: true}
        - {tile: square, at: [1+cos(45), 1+sin(45)], turn: 225}
        - {tile: square, at: [2+sqrt(2), 0], turn: 135}
        - {tile: rhomb, at: [0, 0]}
        - {tile: rhomb, at: [1+cos(45), 1+sin(45)], turn: 270}
      rhomb:
        - {tile: rhomb, at: [0, 0]}
        - {tile: rhomb, at: [1+sqrt(2), 0], turn: 90}
        - {tile: rhomb, at: [2+3*cos(45), 1+sin(45)], turn: 180}
        - {tile: square, at: [1+sqrt(2), 0], turn: 180, flip: true}
        - {tile: square, at: [1+sqrt(2), 0], turn: 45}
        - {tile: square, at: [1+cos(45), 1+sin(45)], flip: true}
        - {tile: square, at: [1+cos(45), 1+sin(45)], turn: 225}
    start: [{tile: rhomb, repeat: 8}]
