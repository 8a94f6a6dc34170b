# Penrose's kites and darts, by Robinson's half tiles. It starts from a sun of five kites.
inflations:
  penrose-kites:
    expansion: phi
    tiles:
      kite: [[0, 0], [phi, 0], [phi*cos(36), phi*sin(36)]]
      dart: [[0, 0], [1, 0], [phi*cos(36), phi*sin(36)]]
    halves: [kite, dart]
    rules:
      kite:
        - {tile: kite, at: [phi^2*cos(36), phi^2*sin(36)], turn: 252}
        - {tile: kite, at: [phi^2*cos(36), phi^2*sin(36)], turn: 252, flip: true}
        - {tile: dart, at: [0, 0], turn: 36, flip: true}
      dart:
        - {tile: kite, at: [0, 0]}
        - {tile: dart, at: [phi^2*cos(36), phi^2*sin(36)], turn: 216}
    decorations:
      kite:
        - {arc: [0, 0], radius: 1, from: 0, to: 36, color: firebrick}
        - {arc: [phi, 0], radius: 1/phi, from: 108, to: 180, color: navy}
      dart:
        - {arc: [0, 0], radius: 1/phi, from: 0, to: 36, color: firebrick}
        - {arc: [1, 0], radius: 1/phi^2, from: 72, to: 180, color: navy}
    start:
      - {tile: kite, turn: 90, repeat: 5}
      - {tile: kite, turn: 90, flip: true, repeat: 5}
