# The 22 figures of J. F. J. Laros, "Numeration-automatic sequences" (arXiv cs/0605076).
version: 1

substitutions:
  drifting: {a: ba, b: cb, c: b}
  anchored: {a: ab, b: cb, c: b}
  fibonacci: {a: ab, b: a}
  brother: {a: ab, b: b}
  ternary: {a: aab, b: c, c: aac}
  ladder: {a: ab, b: ac, c: b}
  tribonacci: {a: ab, b: ac, c: a}
  sink: {a: ab, b: ac, c: c}
  cycle: {a: ab, b: c, c: a}
  longer: {a: ab, b: ac, c: ad, d: c}
  wider: {a: aab, b: aac, c: a}
  swapped: {a: ab, b: ca, c: a}
  thue-morse: {a: ab, b: ba}
  direct: {a: ab, b: c, c: cc}

automata:
  combined: {product: [fibonacci, thue-morse]}
  reversed: {reverse: direct}

figures:
  fig01-automaton:
    automaton: drifting
    show: [rules]
    caption: Edge $i$ of a letter leads to letter $i$ of its image under $\sigma$
  fig02-tree:
    tree: drifting
    depth: 3
    caption: The same automaton unrolled; level $n$ spells $\sigma^n(a)$
  fig03-fixed-point:
    automaton: anchored
    show: [rules]
    caption: The start state loops on 0, so $\sigma$ has a fixed point
  fig04-fixed-point-tree:
    tree: anchored
    depth: 3
    caption: With a fixed point, each level begins with the one above it
  fig05-fibonacci:
    automaton: fibonacci
    show: [rules, regex]
    caption: Fibonacci's substitution accepts the words without two ones in a row
  fig06-brother:
    automaton: brother
    show: [rules, regex]
    caption: A relative of Fibonacci's substitution whose words grow by one letter at a time
  fig07-not-greedy:
    automaton: ternary
    show: [rules, regex]
    caption: Numeration-automatic, although it rejects the greedy expansion of 41
  fig08-ladder:
    automaton: ladder
    show: [rules, regex]
    caption: Fibonacci's automaton with a third state
  fig09-tribonacci:
    automaton: tribonacci
    show: [rules]
    caption: The third state leads back to the start
  fig10-sink:
    automaton: sink
    show: [rules]
    caption: The third state is never left
  fig11-cycle:
    automaton: cycle
    show: [rules]
    caption: Two zeros must follow every one
  fig12-more-states:
    automaton: longer
    show: [rules]
    caption: The same pattern on four letters
  fig13-more-digits:
    automaton: wider
    show: [rules]
    caption: The same pattern on three digits
  fig14-not-automatic:
    automaton: swapped
    show: [rules]
    caption: Not numeration-automatic, since the expansion of 5 fails
  fig15-product:
    rows:
      - [{automaton: fibonacci}, $\times$, {automaton: thue-morse}]
      - [$=$, {automaton: combined, names: structure}, $=$, {automaton: combined, names: letters}]
    caption: The product of the Fibonacci and Thue–Morse automata, as pairs and renamed
  fig16-direct:
    automaton: direct
    show: [rules]
    style: {rings: always}
    caption: The automaton to be reversed, with its final states ringed
  fig17-mirror:
    automaton: {mirror: direct}
    caption: Its mirror has three initial states and is not deterministic
  fig18-mirror-from-a:
    automaton: {mirror: direct, initial: a}
    caption: The mirror started in $a$
  fig19-mirror-from-b:
    automaton: {mirror: direct, initial: b}
    caption: The mirror started in $b$
  fig20-mirror-from-c:
    automaton: {mirror: direct, initial: c}
    caption: The mirror started in $c$
  fig21-subsets:
    automaton: reversed
    names: structure
    style: {rings: never}
    caption: The three subset constructions side by side; the set that holds $a$ gives the output
  fig22-reversed:
    automaton: reversed
    names: letters
    caption: The reversed automaton with letters for names
