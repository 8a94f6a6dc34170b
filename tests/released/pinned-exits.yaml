figures:
  pinned:
    automaton: 'a->abc,b->de,c->fa,d->gb,e->hc,f->ia,g->jd,h->ae,i->bf,j->ch'
    style: {final-mark: arrow}
    pins:
      - pin:
          a: [-1, 0]
          b: [1, -2]
          c: [-1, 2]
          d: [3, 0]
          e: [1, 0]
          f: [-3, 0]
          g: [3, 2]
          h: [1, 2]
          i: [-3, -2]
          j: [1, 4]
        states:
          a: {loop: 255, start: right}
        edges:
          a -> a: {label: gap, at: 0.5}
          a -> b: {bend: 0, label: gap, at: 0.5}
          a -> c: {bend: 19, label: gap, at: 0.5}
          b -> d: {bend: 20, label: gap, at: 0.5}
          b -> e: {bend: 0, label: gap, at: 0.5}
          c -> a: {bend: 19, label: gap, at: 0.5}
          c -> f: {bend: 0, label: gap, at: 0.5}
          d -> b: {bend: 20, label: gap, at: 0.5}
          d -> g: {bend: 24, label: gap, at: 0.5}
          e -> c: {bend: 0, label: gap, at: 0.7}
          e -> h: {bend: 19, label: gap, at: 0.5}
          f -> a: {bend: 0, label: gap, at: 0.5}
          f -> i: {bend: 24, label: gap, at: 0.5}
          g -> d: {bend: 24, label: gap, at: 0.5}
          g -> j: {bend: 0, label: gap, at: 0.5}
          h -> a: {bend: 0, label: gap, at: 0.7}
          h -> e: {bend: 19, label: gap, at: 0.5}
          i -> b: {bend: 0, label: gap, at: 0.5}
          i -> f: {bend: 24, label: gap, at: 0.5}
          j -> c: {bend: 0, label: gap, at: 0.5}
          j -> h: {bend: 0, label: gap, at: 0.5}
