# Penrose's rhombs, by Robinson's half tiles. It starts from a star of five thick ones.
inflations:
  penrose-rhombs:
    expansion: phi
    tiles:
      thick: [[0, 0], [phi, 0], [cos(36), sin(36)]]
      thin: [[0, 0], [1/phi, 0], [cos(72), sin(72)]]
    halves: [thick, thin]
    rules:
      thick:
        - {tile: thick, at: [phi, 0], turn: 180, flip: true}
        - {tile: thick, at: [phi^2, 0], turn: 144}
        - {tile: thin, at: [cos(36), sin(36)], turn: 36, flip: true}
      thin:
        - {tile: thick, at: [1, 0], turn: 108}
        - {tile: thin, at: [cos(72)/phi, sin(72)/phi], turn: 252}
    decorations:
      thick:
        - {arc: [0, 0], radius: 3/4, from: 0, to: 36, color: firebrick}
        - {arc: [phi, 0], radius: 1/4, from: 144, to: 180, color: navy}
      thin:
        - {arc: [0, 0], radius: 1/4, from: 0, to: 72, color: firebrick}
        - {arc: [1/phi, 0], radius: 1/4, from: 108, to: 180, color: navy}
    start:
      - {tile: thick, turn: 90, repeat: 5}
      - {tile: thick, turn: 90, flip: true, repeat: 5}
