//! The key below an automaton, which spells out the lists that its edges only name.

use kurbo::{Point, Size};

use super::placed::{PlacedPanel, PlacedText};
use crate::figure::{Anchor, KeyLine, Timeline};
use crate::typeset::Text;

/// The space above the key, after a name, and between two lines; and the least height of a line, as in running text.
const ABOVE: f64 = 10.0;
const AFTER_NAME: f64 = 2.0;
const LEADING: f64 = 2.0;
const LINE: f64 = 12.0;

static ALWAYS: Timeline = Timeline::NORMAL;

fn line_height(line: &KeyLine) -> f64 {
    (line.list.size().height + LEADING).max(LINE)
}

fn names_width(key: &[KeyLine]) -> f64 {
    key.iter().filter_map(|line| line.name.as_ref()).map(Text::width).fold(0.0, f64::max)
}

/// With the space above it; nothing for an empty key.
pub fn size(key: &[KeyLine]) -> Size {
    let Some(lists) = key.iter().map(|line| line.list.width()).reduce(f64::max) else { return Size::ZERO };
    Size::new(names_width(key) + AFTER_NAME + lists, ABOVE + key.iter().map(line_height).sum::<f64>())
}

pub fn add<'a>(key: &'a [KeyLine], panel: &mut PlacedPanel<'a>) {
    if key.is_empty() {
        return;
    }
    let above = panel.bounds();
    let (x, mut top) = (above.center().x - size(key).width / 2.0 + names_width(key), above.y1 + ABOVE);
    for line in key {
        top += line_height(line);
        let y = top - line.list.depth().max(LEADING);
        panel
            .texts
            .extend(line.name.as_ref().map(|name| PlacedText::new(name, Point::new(x, y), Anchor::Right, &ALWAYS)));
        panel.texts.push(PlacedText::new(&line.list, Point::new(x + AFTER_NAME, y), Anchor::Left, &ALWAYS));
    }
}
