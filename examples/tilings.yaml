# Substitution tilings, a stepped surface, and the fractals of regular languages.
substitutions:
  trib: {1: 12, 2: 13, 3: 1}
inflations:
  # A digit substitution: its patches are no squares.
  digits:
    expansion: 2
    stone: false
    tiles:
      a: [[0, 0], [1, 0], [1, 1], [0, 1]]
      b: [[0, 0], [1, 0], [1, 1], [0, 1]]
    rules:
      a: [a, {tile: a, at: [1, 0]}, {tile: a, at: [0, 1]}, {tile: b, at: [-1, -1]}]
      b: [b, {tile: b, at: [1, 0]}, {tile: b, at: [0, 1]}, {tile: a, at: [-1, -1]}]
figures:
  penrose: {tiling: penrose-rhombs, depth: 5, disc: 4.5, decorations: true, caption: Penrose's rhombs}
  kites: {tiling: penrose-kites, depth: 3, steps: true}
  kite-rules: {rules: penrose-kites, show: [matrix]}
  ammann-beenker: {tiling: ammann-beenker, depth: 9, box: [18, 12], supertiles: [1]}
  chair: {tiling: chair, depth: 4, color-by: orientation, supertiles: [2]}
  half-hex: {tiling: half-hex, depth: 3, color-by: orientation}
  sphinx: {tiling: sphinx, depth: 3, color-by: orientation, supertiles: [1, 2]}
  table: {tiling: table, depth: 3, color-by: orientation, points: true}
  pinwheel: {tiling: pinwheel, depth: 3, color-by: orientation}
  digits: {tiling: digits, depth: 4, outlines: false, supertiles: [3]}
  stepped: {stepped-surface: trib, depth: 7, color-by: origin}
  twin-dragon: {fractal: {from-regex: '(0+1)*'}, beta: [-0.5, -0.5], axes: true, detail: 0.3, size: 7cm}
  central-tile: {fractal: {parry: 10001}, beta: x^3-x-1, letters: true, detail: 0.5, size: 7cm}
