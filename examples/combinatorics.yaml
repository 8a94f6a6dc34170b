# The figures of a book on words: extension graphs, marked words, plots, bare trees and plain graphs.
substitutions:
  fib: {a: ab, b: a}
  tm: {0: 01, 1: 10}
  trib: {1: 12, 2: 13, 3: 1}
  rs: {rules: {a: ab, b: ac, c: db, d: dc}, output: {a: 1, b: 1, c: -1, d: -1}}
figures:
  extensions:
    rows:
      - - {extension-graph: tm, word: '010', subcaption: '$\mathcal{E}(010)$', numbered: false}
        - {extension-graph: tm, word: '10', left: 2, right: 2, subcaption: '$\mathcal{E}_{2,2}(10)$', numbered: false}
        - {extension-graph: trib, word: '1', circles: true, subcaption: '$\mathcal{E}(1)$', numbered: false}
  bispecial: {extension-graph: tm, length: 4, caption: The bispecial factors of the Thue–Morse word}
  returns:
    strip: fib
    length: 19
    marks: [{occurrences: aba, side: above}, {returns: aba}]
    caption: The return words to $aba$
  cutting:
    strip: fib
    length: 18
    marks: [{cutting: 2}, {cutting: 4}, {arrow: 3..7, text: $|u|$, side: below}, {at: 10, text: $i$, side: below}]
  two-sided: {strip: fib, two-sided: true, numbers: true, length: 16}
  natural:
    rows:
      - [{rules: fib, lengths: natural}]
      - [{stack: fib, lengths: natural}]
    style: {colored: true}
  overlap:
    segments:
      - [$u$, $v$, $u$, $v$, $u$]
      - [{text: $x$, length: 3}, {text: $y$, dashed: true, length: 3}, {text: $z$, length: 1}]
    lengths: {v: 2}
    marks: [{arrow: 0..1, text: $p$}, {brace: 2..4, text: $uvu$}, {cut: 6, row: 2, text: $j$}]
  rudin-shapiro: {plot: [{sum: rs}], length: 1024, y-label: $s(n)$}
  abelian: {plot: [{abelian: tm}, {abelian: trib}, {complexity: fib, as: steps}], length: 16}
  discrepancy: {plot: [{discrepancy: trib, letter: 1}, {discrepancy: trib, letter: 2}], length: 60}
  growth: {plot: [{basis: fib}, {basis: trib}], length: 20, y-scale: log}
  hofstadter: {tree: fib, depth: 4, nodes: index, first: 3, look: bare}
  language:
    tree: fib
    depth: 4
    nodes: word
    look: bare
    direction: right
    straight: true
    styles: [{word: '10', subtree: true, color: firebrick}]
  parse:
    tree: {children: {r: [s, t], s: [u, v, w], t: [x], x: [y, z]}}
    nodes: dot
    tips: false
    states: {r: {note: root}, x: {note: $x$}}
  house:
    automaton: {undirected: true, transitions: [[a, b], [b, c], [c, d], [d, a], [a, e], [b, e]]}
    style: {state-size: 16pt, spacing: 1.5cm}
    states: {e: {note: apex}}
    edges: {d -- c: {dashed: true}}
  components:
    automaton: 'a->ab, b->ac, c->cd, d->ce, e->e'
    frames: components
