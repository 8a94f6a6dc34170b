//! Seeded random automata of the kinds that authors draw.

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

/// A spec of substitutions, products and reversals in turn, each of 3 to 30 states.
pub fn corpus(seed: u64, count: usize) -> String {
    let mut random = Rng::with_seed(seed);
    let mut draw = |sizes: std::ops::RangeInclusive<u8>, longest| {
        let size = random.u8(sizes);
        rules(&mut random, size, longest)
    };
    let mut spec = String::from("figures:\n");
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
        spec += &format!("  random-{index:03}: {{automaton: {definition}, names: letters, outputs: false}}\n");
    }
    spec
}

/// A spec of one automaton: a cycle on one digit, and jumps at random on the other.
pub fn large(states: u32) -> String {
    let mut random = Rng::with_seed(states.into());
    let moves =
        (0..states).map(|from| format!("[{from}, 0, {}], [{from}, 1, {}]", (from + 1) % states, random.u32(..states)));
    format!("automata:\n  large: {{transitions: [{}]}}\n", moves.collect::<Vec<_>>().join(", "))
}
