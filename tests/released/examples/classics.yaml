# Well-known sequences, each with its automaton, its rules and its first terms.
version: 1

substitutions:
  thue-morse: {0: 01, 1: 10}
  period-doubling: {0: 01, 1: 00}
  rudin-shapiro:
    rules: {a: ab, b: ac, c: db, d: dc}
    output: {a: 1, b: 1, c: -1, d: -1}
  paperfolding:
    rules: {a: ab, b: cb, c: ad, d: cd}
    output: {a: 1, b: 1, c: 0, d: 0}
  baum-sweet:
    rules: {a: ab, b: cb, c: bd, d: dd}
    output: {a: 1, b: 1, c: 0, d: 0}
  tribonacci: {a: ab, b: ac, c: a}
  cantor:
    rules: {a: aba, b: bbb}
    output: {a: 1, b: 0}

figures:
  thue-morse:
    automaton: thue-morse
    show: &everything [rules, {strip: 16}]
    caption: Thue–Morse, the parity of the ones in $n$
  period-doubling:
    automaton: period-doubling
    show: *everything
    caption: Period doubling, the parity of the power of 2 in $n + 1$
  rudin-shapiro:
    automaton: rudin-shapiro
    show: *everything
    caption: Rudin–Shapiro, which changes sign with each block 11 in $n$
  paperfolding:
    automaton: paperfolding
    show: *everything
    caption: Paperfolding, the creases of a strip that is halved again and again
  baum-sweet:
    automaton: baum-sweet
    show: *everything
    caption: Baum–Sweet, which is 1 where $n$ has no run of zeros of odd length
  tribonacci:
    automaton: tribonacci
    show: *everything
    caption: Tribonacci, whose words never have three ones in a row
  cantor:
    automaton: cantor
    show: *everything
    caption: Cantor, which is 1 where $n$ has no 1 in base 3
