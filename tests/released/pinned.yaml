# Binary x + y + 2z = w. The lines from `pin` on are what `substfig pins` of version 0.1.0 printed.
version: 1
figures:
  pinned:
    automaton:
      final: [0]
      transitions:
        - [0, '[0,0,0,0], [0,1,0,1], [1,0,0,1]', 0]
        - [0, '[0,0,1,0], [0,1,1,1], [1,0,1,1], [1,1,0,0]', 1]
        - [0, '[1,1,1,0]', 2]
        - [1, '[0,0,0,1]', 0]
        - [1, '[0,0,1,1], [0,1,0,0], [1,0,0,0], [1,1,0,1]', 1]
        - [1, '[0,1,1,0], [1,0,1,0], [1,1,1,1]', 2]
        - [2, '[0,0,0,0], [0,1,0,1], [1,0,0,1]', 1]
        - [2, '[0,0,1,0], [0,1,1,1], [1,0,1,1], [1,1,0,0]', 2]
        - [2, '[1,1,1,0]', 3]
        - [3, '[0,0,0,1]', 1]
        - [3, '[0,0,1,1], [0,1,0,0], [1,0,0,0], [1,1,0,1]', 2]
        - [3, '[0,1,1,0], [1,0,1,0], [1,1,1,1]', 3]
    pin:
      0: [0, 0]
      1: [6.3, 0]
      2: [10.5, 0]
      3: [16.8, 0]
    states:
      0: {loop: left, start: above}
      1: {loop: 255}
      2: {loop: 75}
      3: {loop: right}
    edges:
      0 -> 0: {label: left, at: 0.5}
      0 -> 1: {bend: 15, label: left, at: 0.5}
      0 -> 2: {bend: -60, label: gap, at: 0.5}
      1 -> 0: {bend: 15, label: gap, at: 0.5}
      1 -> 1: {label: left, at: 0.5}
      1 -> 2: {bend: 33, label: gap, at: 0.56}
      2 -> 1: {bend: 33, label: gap, at: 0.56}
      2 -> 2: {label: left, at: 0.5}
      2 -> 3: {bend: 15, label: gap, at: 0.5}
      3 -> 1: {bend: -60, label: gap, at: 0.5}
      3 -> 2: {bend: 15, label: left, at: 0.5}
      3 -> 3: {label: left, at: 0.5}
