# A talk. `substfig build examples/slides.yaml --size 1920x1080` gives full-screen PNGs,
# and out/slides/all-slides.tex is a Beamer deck.
version: 1
style: {theme: slides}

substitutions:
  fib: {a: ab, b: a}
  tm: {a: ab, b: ba}
  ternary: {a: aab, b: c, c: aac}
  swapped: {a: ab, b: ca, c: a}

figures:
  colours:
    rows:
      - [{automaton: ternary, show: [rules]}]
      - [{strip: ternary, length: 17}]
    caption: One colour for each letter
  levels:
    tree: fib
    depth: 3
    steps: true
    caption: The tree, level by level
  run:
    automaton: ternary
    trace: {number: 41}
    steps: true
    caption: Reading 41
  path:
    tree: fib
    trace: {word: 101}
    caption: A word is a path in the tree
  failure:
    automaton: swapped
    trace: {number: 5}
    steps: true
    style: {theme: dark}
    caption: The expansion of 5 fails
  product:
    rows:
      - [{automaton: fib}, $\times$, {automaton: tm}]
      - [$=$, {automaton: {product: [fib, tm]}}]
    steps: true
    caption: A product, state by state
  reversal:
    automaton: {reverse: fib}
    steps: true
    style: {theme: dark}
    caption: Reading from the right
  emphasis:
    automaton: ternary
    highlight: [c, c -> a]
    style: {colored: false, labels: beside}
    states:
      b: {fill: gold, dashed: true}
    edges:
      a -> b: {color: '#009E73', line-width: 2pt, font-size: 18pt}
    caption: Highlights, and colours of one's own
