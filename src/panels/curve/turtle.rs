//! The turtle of L-systems. Its first steps have the length 1, and y points down.

use kurbo::{Line, Point, Vec2};

use crate::error::{Diagnostic, Fallible};
use crate::spelling::{command_number, split_command};
use crate::yaml::Word;

/// Fractint's colours, and the one that it starts with.
pub const PENS: usize = 256;
pub const FIRST_PEN: u8 = 15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Draw(Compass),
    Skip(Compass),
    /// By so many times the curve's angle, or so many degrees, to the left.
    Turn(i64),
    TurnBy(f64),
    Back,
    /// Left and right change places.
    Flip,
    /// The length of a step is multiplied by this.
    Scale(f64),
    SetPen(u8),
    /// Modulo the number of pens.
    ShiftPen(u8),
    Save,
    Restore,
}

/// Which turns a step follows. Fractint keeps two headings: one for `F` and `G`, and one for `D` and `M`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compass {
    All,
    Turns,
    Degrees,
}

impl Command {
    /// What a letter such as `+` or `@.5` does by itself.
    pub fn of(letter: &str, is_fractint: bool) -> Option<Self> {
        let (sign, number) = (letter.chars().next()?, command_number(letter));
        if !split_command(letter, is_fractint).1.is_empty() {
            return None;
        }
        let pen = |number: f64| (number as u64 % PENS as u64) as u8;
        Some(match (sign, number, is_fractint) {
            ('F', _, false) => Self::Draw(Compass::All),
            ('f', _, false) => Self::Skip(Compass::All),
            ('F', _, true) => Self::Draw(Compass::Turns),
            ('G', _, true) => Self::Skip(Compass::Turns),
            ('D', _, true) => Self::Draw(Compass::Degrees),
            ('M', _, true) => Self::Skip(Compass::Degrees),
            ('+', ..) => Self::Turn(1),
            ('-' | '−' | '–', ..) => Self::Turn(-1),
            ('\\', Some(degrees), _) => Self::TurnBy(degrees),
            ('/', Some(degrees), _) => Self::TurnBy(-degrees),
            ('|', ..) => Self::Back,
            ('!', ..) => Self::Flip,
            ('@', Some(factor), _) => Self::Scale(factor),
            ('C', Some(number), _) => Self::SetPen(pen(number)),
            ('<', Some(number), _) => Self::ShiftPen(pen(number)),
            ('>', Some(number), _) => Self::ShiftPen(pen(number).wrapping_neg()),
            ('[', ..) => Self::Save,
            (']', ..) => Self::Restore,
            _ => return None,
        })
    }

    pub fn read_all(word: &Word) -> Fallible<Vec<Self>> {
        let hint = "F draws a step and f skips one; + and - turn left and right, | turns round, [ saves the place and ] returns";
        let signs: String = word.text.chars().filter(|&sign| !sign.is_whitespace() && sign != 'ε').collect();
        let (mut commands, mut rest) = (Vec::new(), signs.as_str());
        while !rest.is_empty() {
            let (letter, after) = split_command(rest, false);
            let unknown = || Diagnostic::new(format!("`{letter}` is not a move"), hint).at(&word.span);
            commands.push(Self::of(letter, false).ok_or_else(unknown)?);
            rest = after;
        }
        Ok(commands)
    }
}

pub struct Turtle {
    /// For each letter.
    pub moves: Vec<Vec<Command>>,
    /// In degrees, anticlockwise: a turn, and the way that it faces at first.
    pub angle: f64,
    pub heading: f64,
    /// Whether `|` is a whole number of turns, which falls short of half a circle if an odd number makes a full one.
    pub is_fractint: bool,
}

/// A line that the turtle draws.
pub struct Step {
    pub line: Line,
    pub letter: usize,
    pub pen: u8,
}

/// Turns are counted and not added up, so that a million of them leave no drift.
#[derive(Clone, Copy)]
struct Stance {
    at: Point,
    turns: i64,
    degrees: f64,
    length: f64,
    is_backwards: bool,
    is_flipped: bool,
    pen: u8,
}

impl Turtle {
    fn stride(&self, stance: Stance, compass: Compass) -> Vec2 {
        let turned = if compass == Compass::Degrees { 0.0 } else { stance.turns as f64 * self.angle };
        let degrees = (self.heading + turned + if compass == Compass::Turns { 0.0 } else { stance.degrees }) % 360.0;
        let (sine, cosine) = libm::sincos(degrees.to_radians());
        let exact = |value: f64| if degrees % 90.0 == 0.0 { value.round() } else { value };
        Vec2::new(exact(cosine), -exact(sine)) * if stance.is_backwards { -stance.length } else { stance.length }
    }

    /// Visits each step that it draws.
    pub fn follow(&self, word: &[usize], mut visit: impl FnMut(Step)) -> Fallible<()> {
        let mut stance = Stance {
            at: Point::ZERO,
            turns: 0,
            degrees: 0.0,
            length: 1.0,
            is_backwards: false,
            is_flipped: false,
            pen: FIRST_PEN,
        };
        let mut saved = Vec::new();
        for (position, &letter) in word.iter().enumerate() {
            for &command in &self.moves[letter] {
                match command {
                    Command::Draw(compass) => {
                        let line = Line::new(stance.at, stance.at + self.stride(stance, compass));
                        stance.at = line.p1;
                        visit(Step { line, letter, pen: stance.pen });
                    }
                    Command::Skip(compass) => stance.at += self.stride(stance, compass),
                    Command::Turn(turns) => stance.turns += if stance.is_flipped { -turns } else { turns },
                    Command::TurnBy(degrees) => {
                        stance.degrees = (stance.degrees + if stance.is_flipped { -degrees } else { degrees }) % 360.0;
                    }
                    Command::Back if self.is_fractint => {
                        stance.turns -= ((360.0 / self.angle).round() as i32 / 2) as i64
                    }
                    Command::Back => stance.is_backwards = !stance.is_backwards,
                    Command::Flip => stance.is_flipped = !stance.is_flipped,
                    Command::Scale(factor) => stance.length *= factor,
                    Command::SetPen(pen) => stance.pen = pen,
                    Command::ShiftPen(shift) => stance.pen = stance.pen.wrapping_add(shift),
                    Command::Save => saved.push(stance),
                    Command::Restore => {
                        let unopened = || format!("the `]` of letter {position} of the word has no `[` before it");
                        stance =
                            saved.pop().ok_or_else(|| Diagnostic::new(unopened(), "check the moves and the rules"))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The most places that are saved at once.
    pub fn deepest_branch(&self, word: &[usize]) -> usize {
        let changes = word.iter().flat_map(|&letter| &self.moves[letter]);
        let (_, deepest) = changes.fold((0_usize, 0), |(depth, deepest), command| match command {
            Command::Save => (depth + 1, deepest.max(depth + 1)),
            Command::Restore => (depth.saturating_sub(1), deepest),
            _ => (depth, deepest),
        });
        deepest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps(commands: &str, angle: f64, is_fractint: bool) -> Fallible<Vec<[f64; 4]>> {
        let moves = vec![commands.split(' ').map(|letter| Command::of(letter, is_fractint).unwrap()).collect()];
        let (turtle, mut steps) = (Turtle { moves, angle, heading: 0.0, is_fractint }, Vec::new());
        let rounded = |Line { p0, p1 }| [p0.x, p0.y, p1.x, p1.y].map(|value| (value * 100.0).round() / 100.0);
        turtle.follow(&[0], |step| steps.push(rounded(step.line))).map(|()| steps)
    }

    #[test]
    fn it_turns_skips_and_returns() {
        let wanted = [[0., 0., 1., 0.], [1., 0., 1., -1.], [1., 1., 1., 2.], [1., 2., 1., 1.]];
        assert_eq!(steps("F [ + F ] - f F | F", 90.0, false).unwrap(), wanted);
        assert!(steps("[ F ] ]", 90.0, false).unwrap_err().message.contains("has no `[`"));
    }

    #[test]
    fn a_branch_keeps_its_length_and_its_sides_to_itself() {
        let wanted = [[0., 0., 0., 0.5], [0., 0., 0., -1.]];
        assert_eq!(steps("[ @IQ4 ! + F ] + F", 90.0, false).unwrap(), wanted);
    }

    #[test]
    fn fractint_has_two_headings_and_turns_round_by_whole_turns() {
        assert_eq!(
            steps("+ D \\90 | F M D", 90.0, true).unwrap(),
            [[0., 0., 1., 0.], [1., 0., 1., 1.], [1., 0., 1., -1.]]
        );
        assert_eq!(steps("| F", 120.0, true).unwrap(), [[0., 0., -0.5, 0.87]]);
        assert_eq!(steps("/90 F", 60.0, false).unwrap(), [[0., 0., 0., 1.]]);
    }
}
