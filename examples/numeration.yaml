# The numerations of substitutions, and others from their definition.
version: 1

macros:
  N: \mathbb{N}

substitutions:
  fib: {a: ab, b: a}
  ternary: {a: aab, b: c, c: aac}       # numeration-automatic, but not greedy
  swapped: {a: ab, b: ca, c: a}         # not numeration-automatic
  tm: {a: ab, b: ba}

automata:
  parity: {product: [fib, tm], project: 2}

figures:
  overview:
    automaton: ternary
    show: [rules, matrix, basis, recurrence]
    caption: A substitution and the numeration system that it gives $\N$
  rules: {rules: parity, show: [output], caption: 'A product is a substitution again, here with the second coordinate for its output'}
  matrix: {matrix: ternary, show: [counts], caption: The incidence matrix and the letters on each level}
  algebra:
    rows:
      - [{basis: ternary, length: 11}]
      - [{recurrence: ternary}]
      - [{polynomial: ternary}, {growth: ternary}]
    caption: The weights, their recurrence and their growth
  language: {language: fib, length: 5, show: [regex], caption: The words by length}
  positions: {positions: fib, caption: Where each letter stands in the fixed point}
  table: {table: parity, caption: A transition table}
  expansions: {expansions: swapped, numbers: 0..8, greedy: true, caption: The word of 5 has the value 6}
  expansion:
    rows:
      - [automatic, {expansion: ternary, number: 41}]
      - [greedy, {expansion: ternary, number: 41, method: greedy}]
      - [failing, {expansion: swapped, number: 5}]
    caption: Expansions worked out
  strip: {strip: fib, length: 20, numbers: true, caption: The Fibonacci word}
  cells: {strip: parity, length: 60, letters: false, caption: The parity of the Zeckendorf digit sum}
  stack: {stack: fib, depth: 5, caption: Each letter stands above its image}
  numbered-tree: {tree: fib, depth: 3, numbers: true, words: true, caption: The word of each node is the expansion of its number}
  halves: {tree: {base: 3/2}, depth: 6, direction: right, caption: The tree of base 3/2}
  converter: {automaton: {adder: 3/2}, style: {final-mark: arrow, start-mark: arrow}, caption: 'Addition in base 3/2, from the right'}
  parry: {automaton: {parry: x^3-3x^2+2x-1}, show: [basis], caption: 'The admissible words for a root of $x^3-3x^2+2x-1$'}
  ostrowski: {automaton: {ostrowski: '1,(2,3)'}, show: [basis], caption: An Ostrowski numeration}
  adder: {automaton: {adder: fib}, tuples: digits, caption: Addition in the Fibonacci numeration}
  order: {automaton: {exists: {adder: fib}, track: 2}, tuples: digits, caption: 'The pairs with $x \le z$'}
