# `substfig build figures.yaml` draws these figures into out/figures/.
# Add --watch and open out/figures/index.html to see them change as you type.
version: 1

# style: {theme: slides}        # paper (the default), slides or dark

substitutions:                  # the first letter starts
  fib: {a: ab, b: a}
  tm: a->ab, b->ba              # rules can be written with arrows too

automata:                       # a substitution's name also names its automaton
  both: {product: [fib, tm]}    # also: mirror, reverse, minimize, file

figures:
  fibonacci:
    automaton: fib
    show: [rules, regex]        # also: matrix, basis, recurrence, language, table, strip, ...
    caption: The automaton of the Fibonacci substitution $\sigma$
  levels:
    tree: fib
    depth: 3
    caption: Level $n$ of the tree spells $\sigma^n(a)$
  product:
    rows:
      - [{automaton: fib}, $\times$, {automaton: tm}]
      - [$=$, {automaton: both}]
    caption: The product of two automata
  weights: {basis: fib}
  # A run, frame by frame, for a talk:
  # twelve: {automaton: fib, trace: {number: 12}, steps: true, style: {theme: slides}}
