//! Undo and redo, on the bytes of the spec.

use crate::error::{Diagnostic, Fallible};

/// Each step holds the spec twice.
const MOST_STEPS: usize = 500;

#[derive(Clone, Copy)]
pub enum Way {
    Back,
    Forward,
}

/// The text that a step starts from, and the one that it leads to.
struct Step {
    from: Vec<u8>,
    to: Vec<u8>,
}

#[derive(Default)]
pub struct History {
    back: Vec<Step>,
    forward: Vec<Step>,
}

impl History {
    pub fn record(&mut self, before: &[u8], after: &[u8]) {
        self.forward.clear();
        self.back.push(Step { from: after.to_vec(), to: before.to_vec() });
        self.back.drain(..self.back.len().saturating_sub(MOST_STEPS));
    }

    pub fn can_go(&self, way: Way) -> bool {
        !match way {
            Way::Back => &self.back,
            Way::Forward => &self.forward,
        }
        .is_empty()
    }

    /// What was typed since the step is kept, by a three-way merge. If that conflicts, nothing is written.
    pub fn go(&mut self, way: Way, present: &[u8], write: impl FnOnce(&[u8]) -> Fallible<()>) -> Fallible<()> {
        let (steps, others) = match way {
            Way::Back => (&mut self.back, &mut self.forward),
            Way::Forward => (&mut self.forward, &mut self.back),
        };
        let Some(Step { from, to }) = steps.last() else { return Ok(()) };
        let conflict = |_| {
            let message = "nothing was written: those lines of the spec have been changed since";
            Diagnostic::new(message, "undo that change in your text editor first")
        };
        let new = if present == from { to.clone() } else { diffy::merge_bytes(from, to, present).map_err(conflict)? };
        write(&new)?;
        steps.pop();
        others.push(Step { from: new, to: present.to_vec() });
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(history: &mut History, way: Way, present: &str) -> Option<String> {
        let mut written = None;
        let write = |new: &[u8]| {
            written = String::from_utf8(new.to_vec()).ok();
            Ok(())
        };
        history.go(way, present.as_bytes(), write).ok().and(written)
    }

    #[test]
    fn typing_elsewhere_survives_and_typing_in_the_same_lines_stops_it() {
        let mut history = History::default();
        history.record(b"a\nb\nc\n", b"a\nb\nc\npins\n");
        assert_eq!(after(&mut history, Way::Back, "a\nb\nc\npins, mine\n"), None);
        assert_eq!(after(&mut history, Way::Back, "A\nb\nc\npins\n").unwrap(), "A\nb\nc\n");
        assert!(!history.can_go(Way::Back));
        assert_eq!(after(&mut history, Way::Forward, "A\nb\nc\n").unwrap(), "A\nb\nc\npins\n");
    }
}
