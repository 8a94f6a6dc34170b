//! Automata of the kinds that authors draw: seeded random ones, and dense ones that come from arithmetic.

use fastrand::Rng;
use substfig::Automaton;

/// Rules on `size` letters with a fixed point, in which every letter can be reached.
fn rules(random: &mut Rng, size: u8, longest: u8) -> String {
    loop {
        let mut images: Vec<Vec<u8>> =
            (0..size).map(|_| (0..random.u8(1..=longest)).map(|_| random.u8(..size)).collect()).collect();
        images[0] = vec![0, random.u8(1..size)];
        let mut reached = vec![0];
        for next in 0..usize::from(size) {
            let image = reached.get(next).map_or(&[][..], |&letter| &images[usize::from(letter)]);
            image.iter().for_each(|letter| reached.extend((!reached.contains(letter)).then_some(*letter)));
        }
        if reached.len() == usize::from(size) {
            let word = |letters: &[u8]| letters.iter().map(|letter| char::from(b'a' + letter)).collect::<String>();
            let rule = |letter: u8| format!("{}->{}", word(&[letter]), word(&images[usize::from(letter)]));
            return (0..size).map(rule).collect::<Vec<_>>().join(",");
        }
    }
}

/// A spec of the `sparse` automata.
pub fn corpus(seed: u64, count: usize) -> String {
    spec_of(&sparse(seed, count))
}

/// Substitutions, products and reversals in turn, each of 3 to 30 states, with their names.
pub fn sparse(seed: u64, count: usize) -> Vec<(String, String)> {
    let mut random = Rng::with_seed(seed);
    let mut draw = |sizes: std::ops::RangeInclusive<u8>, longest| {
        let size = random.u8(sizes);
        rules(&mut random, size, longest)
    };
    let mut automata = Vec::new();
    for index in 0..count {
        let definition = std::iter::repeat_with(|| match index % 3 {
            0 => format!("'{}'", draw(4..=11, 3)),
            1 => format!("{{product: ['{}', '{}']}}", draw(2..=6, 3), draw(2..=6, 3)),
            _ => format!("{{reverse: '{}'}}", draw(3..=5, 2)),
        });
        let fits = |definition: &String| {
            let automaton: Automaton = format!("automata: {{x: {definition}}}").parse().unwrap();
            (3..=30).contains(&automaton.states().len())
        };
        let definition = definition.into_iter().find(fits).unwrap();
        automata.push((format!("random-{index:03}"), format!("{definition}, names: letters, outputs: false")));
    }
    automata
}

/// A spec of one `random` automaton.
pub fn large(states: u32) -> String {
    format!("automata:\n  large: {}\n", random(states))
}

/// A cycle on one digit, and jumps at random on the other.
pub fn random(states: u32) -> String {
    let mut random = Rng::with_seed(states.into());
    let moves =
        (0..states).map(|from| format!("[{from}, 0, {}], [{from}, 1, {}]", (from + 1) % states, random.u32(..states)));
    format!("{{transitions: [{}]}}", moves.collect::<Vec<_>>().join(", "))
}

/// A deterministic automaton on the states that `step` reaches from `start`, as a spec writes it. States are numbered
/// in the order in which they are found.
fn explored<S: Clone + PartialEq>(
    start: S,
    symbols: &[String],
    step: impl Fn(&S, usize) -> Option<S>,
    is_final: impl Fn(&S) -> bool,
) -> String {
    let (mut states, mut moves, mut next) = (vec![start], Vec::new(), 0);
    while let Some(state) = states.get(next).cloned() {
        for (target, symbol) in
            symbols.iter().enumerate().filter_map(|(index, symbol)| Some((step(&state, index)?, symbol)))
        {
            let to = states.iter().position(|it| *it == target).unwrap_or(states.len());
            states.extend((to == states.len()).then_some(target));
            moves.push(format!("[{next}, '{symbol}', {to}]"));
        }
        next += 1;
    }
    let finals: Vec<String> = (0..states.len()).filter(|&it| is_final(&states[it])).map(|it| it.to_string()).collect();
    format!("{{final: [{}], transitions: [{}]}}", finals.join(", "), moves.join(", "))
}

/// All tuples of binary digits, and each as a symbol.
fn tuples(tracks: usize) -> (Vec<Vec<i64>>, Vec<String>) {
    let digits: Vec<Vec<i64>> =
        (0..1 << tracks).map(|bits| (0..tracks).rev().map(|track| bits >> track & 1).collect()).collect();
    let symbols = digits.iter().map(|tuple| format!("{tuple:?}").replace(' ', "")).collect();
    (digits, symbols)
}

fn weighted(factors: &[i64], digits: &[i64]) -> i64 {
    factors.iter().zip(digits).map(|(factor, digit)| factor * digit).sum()
}

/// Binary numbers with a·x + b·y + … = 0, least significant digit first. A state is a carry.
pub fn addition(factors: &[i64]) -> String {
    let (digits, symbols) = tuples(factors.len());
    let step = |carry: &i64, symbol: usize| {
        Some(carry + weighted(factors, &digits[symbol])).filter(|sum| sum % 2 == 0).map(|sum| sum / 2)
    };
    explored(0, &symbols, step, |&carry| carry == 0)
}

/// Binary numbers with a·x + b·y + … < 0, most significant digit first. A state is the sum so far, until its sign is sure.
pub fn comparison(factors: &[i64]) -> String {
    let (digits, symbols) = tuples(factors.len());
    let [low, high] = [1, -1].map(|sign: i64| -factors.iter().filter(|&&it| it * sign > 0).sum::<i64>());
    let step = |sum: &i64, symbol: usize| {
        Some((2 * sum + weighted(factors, &digits[symbol])).max(low)).filter(|&it| it < high)
    };
    explored(0, &symbols, step, |&sum| sum < 0)
}

/// The multiples of `modulus`. With the modulus a power of the base, this is a de Bruijn graph.
pub fn divisibility(base: usize, modulus: usize) -> String {
    let symbols: Vec<String> = (0..base).map(|digit| digit.to_string()).collect();
    explored(0, &symbols, |rest, digit| Some((rest * base + digit) % modulus), |&rest| rest == 0)
}

/// Pairs of binary numbers with x + 2y a multiple of `modulus`.
pub fn congruence(modulus: i64) -> String {
    let (digits, symbols) = tuples(2);
    explored(
        0,
        &symbols,
        |rest, symbol| Some((2 * rest + weighted(&[1, 2], &digits[symbol])) % modulus),
        |&rest| rest == 0,
    )
}

/// A Mealy machine such as is learnt from a protocol, with a long input and output on every edge.
pub fn mealy(seed: u64, states: usize) -> String {
    const INPUTS: [&str; 4] = ["client_hello", "key_exchange", "change_cipher", "application_data"];
    const OUTPUTS: [&str; 4] = ["SERVER_HELLO+CERTIFICATE", "ALERT_UNEXPECTED", "EMPTY", "CONNECTION_CLOSED"];
    let symbols: Vec<String> =
        INPUTS.iter().flat_map(|input| OUTPUTS.map(|output| format!("{input}/{output}"))).collect();
    let step = |&state: &usize, symbol: usize| {
        let (input, output) = (symbol / OUTPUTS.len(), symbol % OUTPUTS.len());
        let mut random = Rng::with_seed(seed * 10_000 + (state * INPUTS.len() + input) as u64);
        let target = if input == 0 { (state + 1) % states } else { random.u32(..states as u32) as usize };
        (output == random.u32(..OUTPUTS.len() as u32) as usize).then_some(target)
    };
    explored(0, &symbols, step, |_| true)
}

/// Dense automata of the kinds that provers and learning tools make, each with its name.
pub fn dense() -> Vec<(String, String)> {
    let named = |kind: &str, numbers: &[i64]| {
        format!("{kind}{}", numbers.iter().map(|it| format!("-{}", it.abs())).collect::<String>())
    };
    let additions =
        [&[3, 5, -1][..], &[5, 7, -3], &[2, 3, 5, -1], &[9, -11]].map(|it| (named("addition", it), addition(it)));
    let comparisons =
        [&[3, -5][..], &[7, -9], &[2, 3, -4], &[11, -13]].map(|it| (named("comparison", it), comparison(it)));
    let remainders = |kind: &str, [base, modulus]: [i64; 2]| {
        (named(kind, &[base, modulus]), divisibility(base as usize, modulus as usize))
    };
    let multiples = [[2, 23], [3, 14], [10, 6], [2, 45]].map(|it| remainders("divisibility", it));
    let de_bruijn = [[2, 16], [2, 32], [3, 9], [3, 27]].map(|it| remainders("de-bruijn", it));
    let congruences = [7, 11].map(|it| (named("congruence", &[it]), congruence(it)));
    let machines = [6, 10].map(|it| (named("mealy", &[it]), mealy(1, it as usize)));
    [&additions[..], &comparisons, &multiples, &de_bruijn, &congruences, &machines].concat()
}

/// A spec with one figure for each automaton, which can be followed by the keys of its panel.
pub fn spec_of(automata: &[(String, String)]) -> String {
    format!(
        "figures:\n{}",
        automata.iter().map(|(name, it)| format!("  {name}: {{automaton: {it}}}\n")).collect::<String>()
    )
}
