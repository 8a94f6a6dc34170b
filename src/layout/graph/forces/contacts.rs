//! The pairs of elements that are near enough to push each other soon. Finding them takes longer than a step, so one
//! list serves for several steps (Verlet's neighbour lists).

use kurbo::Point;

use super::room::Cushion;
use super::web::{Part, Web};
use super::wire::Wire;
use crate::layout::graph::grid::Segment;
use crate::layout::graph::solid::{Narrowest, Solid};

/// How much further than their reach two elements may be apart, and still be listed.
pub const SKIN: f64 = 4.0;

/// A segment of a wire.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub wire: usize,
    pub index: usize,
}

#[derive(Clone, Copy)]
pub struct LineContact {
    pub wire: usize,
    pub sample: usize,
    pub other: Stretch,
    pub reach: f64,
    pub does_cross: bool,
}

/// `solid` is a place in the list of `Web::all_solids`.
pub struct SolidContact<T> {
    pub solid: usize,
    pub other: T,
    pub cushion: Cushion,
}

#[derive(Default)]
pub struct Contacts {
    pub lines: Vec<LineContact>,
    pub lines_on_solids: Vec<SolidContact<Stretch>>,
    pub solids: Vec<SolidContact<usize>>,
    /// For each wire, in order, the wires that it crosses. Forces do not change that.
    crossed: Vec<Vec<usize>>,
}

impl Stretch {
    fn of(segment: &Segment) -> Self {
        Self { wire: segment.line(), index: segment.index() }
    }

    /// The segment that is now nearest to a point: this one, or if the wires have slid, the next.
    pub fn slide<'w>(&mut self, wires: &'w [Wire], point: Point) -> &'w Segment {
        let segments = &wires[self.wire].segments;
        let own = &segments[self.index];
        let lead = (point - own.start).dot(own.along);
        if lead < 0.0 && self.index > 0 {
            self.index -= 1;
        } else if lead > own.along.hypot2() && self.index + 1 < segments.len() {
            self.index += 1;
        }
        &segments[self.index]
    }
}

impl Contacts {
    /// `solids` are what `Web::refresh` has just given, with a margin for `SKIN`.
    pub fn gather(&mut self, web: &Web, solids: &[(Part, Solid)]) {
        if self.crossed.is_empty() {
            self.crossed =
                web.wires.iter().map(|wire| if wire.is_frozen { Vec::new() } else { web.crossed_by(wire) }).collect();
        }
        self.lines.clear();
        for (index, wire) in web.wires.iter().enumerate().filter(|(_, wire)| !wire.is_frozen) {
            // The ends of a polyline are the centres of states.
            let skipped = usize::from(wire.is_polyline());
            for sample in skipped..wire.line.len() - skipped {
                let point = wire.line[sample];
                web.segments.lines_near(index, point, web.longest_line_reach() + SKIN, |segment, _, _| {
                    let (other, reach) =
                        (Stretch::of(segment), web.line_reach(wire, &web.wires[segment.line()], point));
                    // A line that has got into a state must be free to pass that state's tips on its way out.
                    let tip_of =
                        [0, wire.segments.len()].iter().position(|&end| end == sample).map(|end| wire.ends[end]);
                    if tip_of.is_some_and(|state| !web.wires[other.wire].ends.contains(&state)) {
                        return;
                    }
                    let does_cross = self.crossed[index].binary_search(&other.wire).is_ok();
                    self.lines.push(LineContact { wire: index, sample, other, reach, does_cross });
                });
            }
        }
        self.lines_on_solids.clear();
        self.solids.clear();
        let (mut lines, mut others) = (Narrowest::new(), Narrowest::new());
        let mut places = vec![0; 2 * (web.bodies.len() + web.wires.len())];
        solids.iter().enumerate().for_each(|(place, &(part, _))| places[web.number(part)] = place);
        for (place, &(part, mut solid)) in solids.iter().enumerate() {
            solid.radius += SKIN;
            web.lines_against(part, web.side_of(part), &solid, &mut lines);
            let on_line =
                |(_, _, (cushion, segment))| SolidContact { solid: place, other: Stretch::of(&segment), cushion };
            self.lines_on_solids.extend(lines.drain().map(on_line));
            web.solids_against(part, &solid, &mut others);
            let on_solid = |(number, _, (cushion, _)): (usize, _, _)| SolidContact {
                solid: place,
                other: places[number],
                cushion,
            };
            self.solids.extend(others.drain().map(on_solid).filter(|contact| contact.other < place));
        }
    }
}

impl Web<'_> {
    /// Visits each crossing of a wire with another, as its own segment and the other's.
    pub fn visit_crossings(&self, wire: &Wire, mut visit: impl FnMut(&Segment, &Segment)) {
        // The polylines of a draft meet at the centres of their states, which is no crossing.
        let states_at = |wire: &Wire, segment: &Segment| {
            let is_at = [segment.index() == 0, segment.index() + 1 == wire.segments.len()];
            [0, 1].map(|end| (is_at[end] && wire.is_polyline()).then_some(wire.ends[end]))
        };
        self.segments.crossings(&wire.segments, |own, other| {
            let theirs = states_at(&self.wires[other.line()], other);
            if !states_at(wire, own).iter().any(|state| state.is_some() && theirs.contains(state)) {
                visit(own, other);
            }
        });
    }

    /// The wires that one crosses, in order, each as often as it does.
    pub fn crossed_by(&self, wire: &Wire) -> Vec<usize> {
        let mut crossed = Vec::new();
        self.visit_crossings(wire, |_, other| crossed.push(other.line()));
        crossed.sort_unstable();
        crossed
    }
}
