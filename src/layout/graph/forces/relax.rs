//! Moves a web towards rest: wires pull tight and resist bending, and everything pushes what comes too near.
//!
//! Nothing moves further in one step than a part of its distance from the nearest line (Bertault's PrEd; Simonetto and
//! others' ImPrEd). So no state passes through a wire and no two wires begin to cross, while the crossings that there
//! are slide freely.

use kurbo::{Rect, Vec2};

use super::align::{ASKEW, across, nearest_axis};
use super::contacts::{Contacts, LineContact, SKIN, SolidContact, Stretch};
use super::room::{self, Cushion};
use super::web::{Hold, Part, Web};
use super::wire::{Form, Wire, left_of, widest_bulge};
use crate::layout::geometry::{BESIDE_MARGIN, direction};
use crate::layout::graph::grid::{Foot, Segment};
use crate::layout::graph::solid::{Gap, Solid};

/// A wire's resistance to bending, in points squared. A wire under tension rounds a corner over about its root.
pub const RIGIDITY: f64 = 1600.0;
/// How far to their left the two arcs of a pair rest: enough for two tips, and for a label on each.
pub const PAIR_BULGE: f64 = 9.0;
/// Keeps the ends of a wire at the usual distance, against about one tension for every five points.
const SPACING_STIFFNESS: f64 = 0.2;
/// A label of this size fits into an edge of the usual length.
const FREE_LABEL_LENGTH: f64 = 7.0;
/// The pull on a label towards the middle of its edge, for each point that it is away, and its greatest.
const CENTERING: f64 = 0.035;
const MOST_CENTERING: f64 = 0.7;
/// The push on what lies outside the frame, for each point that it does, and its greatest.
const WALL_STIFFNESS: f64 = 0.08;
const MOST_WALL_FORCE: f64 = 2.5;
/// A line has many samples where a state is one element, so each takes only this share of that push.
const WALL_SHARE_OF_SAMPLE: f64 = 0.3;
/// The push on the ends of an edge that is askew, for each point that they lack, and its greatest.
const TILT_STIFFNESS: f64 = 0.3;
const MOST_TILT_FORCE: f64 = 3.0;
/// The share of its distance from its row or column that a state closes in a step, and the most in points. Faster, it
/// would run into labels before they can give way.
const CLOSING: f64 = 0.4;
const MOST_CLOSING: f64 = 1.5;

/// The share of its last move that an element keeps. It lets large parts drift together, which single steps do slowly.
const MOMENTUM: f64 = 0.85;
/// A move is this times force over stiffness. The stiffness is a bound from above, and the scheme is stable to 3.7.
const GAIN: f64 = 1.6;
const LEAST_STIFFNESS: f64 = 0.15;
/// Two elements can each take the longest move, and still not pass from out of reach to touching.
const LONGEST_MOVE: f64 = 4.5;
/// The share of the distance to a line that one move may take: both ends of that line's segment move too.
const SAFE_SHARE: f64 = 0.31;
/// However little of a point's move is owed to a knot, that knot's room is no more than the point's over this.
const LEAST_SHARE: f64 = 0.3;
/// The steps after which contacts are listed again even if little has moved.
const OLDEST_LIST: usize = 7;
/// Things that already touch must still be able to part.
const SHORTEST_BOUND: f64 = 0.002;

/// What acts on the whole.
#[derive(Clone, Copy)]
pub struct Conditions {
    /// 1, or less where the drawing must give way to its labels.
    pub tension: f64,
    /// The share of `RIGIDITY` that wires have.
    pub rigidity: f64,
    /// Whatever lies outside is pushed in.
    pub frame: Rect,
    /// A constant pull on the initial states.
    pub entry_pull: Vec2,
}

/// All that acts on one element that can move.
#[derive(Clone, Copy)]
struct Load {
    force: Vec2,
    stiffness: f64,
    /// The distance to the nearest line that it must not pass.
    room: f64,
}

impl Load {
    const NONE: Self = Self { force: Vec2::ZERO, stiffness: 0.0, room: f64::INFINITY };

    fn spring(force: Vec2, stiffness: f64) -> Self {
        Self { force, stiffness, room: f64::INFINITY }
    }

    /// On the element beyond the gap. Both elements move, so each counts the cushion's stiffness twice.
    fn of_cushion(cushion: Cushion, gap: Gap) -> Self {
        let stiffness = if gap.width < cushion.reach { 2.0 * cushion.stiffness } else { 0.0 };
        Self::spring(gap.outwards * cushion.force(gap.width), stiffness)
    }

    fn opposite(self) -> Self {
        Self { force: -self.force, ..self }
    }

    /// Takes a share of the load on a point that moves by that share of its own move.
    fn add(&mut self, other: Self, share: f64) {
        self.force += other.force * share;
        self.stiffness += other.stiffness * share;
        if other.room < self.room {
            self.room = self.room.min(other.room / share.max(LEAST_SHARE));
        }
    }

    fn wanted_move(self, velocity: Vec2) -> Vec2 {
        velocity * MOMENTUM + self.force * (GAIN / (self.stiffness + LEAST_STIFFNESS))
    }

    fn bounded(self, wanted: Vec2) -> Vec2 {
        let bound = (self.room * SAFE_SHARE).clamp(SHORTEST_BOUND, LONGEST_MOVE);
        if wanted.hypot2() > bound * bound { wanted * (bound / wanted.hypot()) } else { wanted }
    }

    fn advance(self, velocity: &mut Vec2) -> Vec2 {
        *velocity = self.bounded(self.wanted_move(*velocity));
        *velocity
    }
}

/// The push on a box that sticks out of the frame.
fn wall(Conditions { frame, tension, .. }: Conditions, bounds: Rect) -> Load {
    let inwards = Vec2::new(
        (frame.x0 - bounds.x0).max(0.0) - (bounds.x1 - frame.x1).max(0.0),
        (frame.y0 - bounds.y0).max(0.0) - (bounds.y1 - frame.y1).max(0.0),
    );
    Load::spring(
        direction(inwards) * (tension * (inwards.hypot() * WALL_STIFFNESS).min(MOST_WALL_FORCE)),
        WALL_STIFFNESS,
    )
}

/// The loads on one wire, and the last moves of its parts.
#[derive(Clone)]
struct Motion {
    samples: Vec<Load>,
    label: Load,
    knot_velocities: Vec<Vec2>,
    /// Of an arc's middle, and of the label.
    bulge_velocity: Vec2,
    label_velocity: Vec2,
}

struct Relaxer {
    conditions: Conditions,
    states: Vec<Load>,
    velocities: Vec<Vec2>,
    wires: Vec<Motion>,
    /// The loads on the states and knots of the wire in hand.
    stations: Vec<Load>,
}

/// Gives for each sample of each wire how far it is from the nearest line or state that it must not pass.
pub fn relax(web: &mut Web, conditions: Conditions, steps: usize) -> Vec<Vec<f64>> {
    web.drop_buried_knots();
    let still = |wire: &Wire| Motion {
        samples: Vec::new(),
        label: Load::NONE,
        knot_velocities: vec![Vec2::ZERO; wire.form.knots().len()],
        bulge_velocity: Vec2::ZERO,
        label_velocity: Vec2::ZERO,
    };
    let mut relaxer = Relaxer {
        conditions,
        states: Vec::new(),
        velocities: vec![Vec2::ZERO; web.bodies.len()],
        wires: web.wires.iter().map(still).collect(),
        stations: Vec::new(),
    };
    let mut contacts = Contacts::default();
    // Two lines that are not listed must not be able to meet before the next list is made.
    let safe_travel = (web.longest_line_reach() + SKIN) / 2.0;
    let (mut travel, mut age) = (f64::INFINITY, 0);
    for _ in 0..steps {
        let solids;
        if travel > safe_travel || age == OLDEST_LIST {
            solids = web.refresh(SKIN);
            contacts.gather(web, &solids);
            (travel, age) = (0.0, 0);
        } else {
            web.wires.iter_mut().for_each(|wire| wire.trace(&web.bodies, web.problem.state_size, None));
            solids = web.all_solids();
        }
        relaxer.clear(web);
        contacts.lines.iter_mut().for_each(|contact| relaxer.push_lines(web, contact));
        contacts.lines_on_solids.iter_mut().for_each(|contact| relaxer.push_line_and_solid(web, &solids, contact));
        contacts.solids.iter().for_each(|contact| relaxer.push_solids(web, &solids, contact));
        relaxer.push_into_frame(web, &solids);
        (0..web.wires.len()).for_each(|wire| relaxer.move_wire(web, wire));
        relaxer.move_states(web);
        (travel, age) = (travel + relaxer.longest_move(), age + 1);
    }
    web.snap_to_lines();
    web.trace_all();
    relaxer.wires.iter().map(|motion| motion.samples.iter().map(|load| load.room).collect()).collect()
}

impl Relaxer {
    fn clear(&mut self, web: &Web) {
        self.states.clear();
        self.states.resize(web.bodies.len(), Load::NONE);
        for (motion, wire) in self.wires.iter_mut().zip(&web.wires) {
            motion.samples.clear();
            motion.samples.resize(wire.line.len(), Load::NONE);
            motion.label = Load::NONE;
        }
    }

    fn load_segment(&mut self, segment: &Segment, share: f64, load: Load) {
        let samples = &mut self.wires[segment.line()].samples;
        samples[segment.index()].add(load, 1.0 - share);
        samples[segment.index() + 1].add(load, share);
    }

    fn load_part(&mut self, web: &Web, part: Part, load: Load) {
        match part {
            Part::State(state) | Part::Mark(state) => self.states[state].add(load, 1.0),
            Part::Eye(wire) => self.states[web.wires[wire].ends[0]].add(load, 1.0),
            Part::Label(wire) => self.wires[wire].label.add(load, 1.0),
        }
    }

    fn push_into_frame(&mut self, web: &Web, solids: &[(Part, Solid)]) {
        for (wire, line) in web.wires.iter().map(|wire| &wire.line).enumerate() {
            for (sample, &point) in
                line.iter().enumerate().filter(|(_, point)| !self.conditions.frame.contains(**point))
            {
                let load = wall(self.conditions, Rect::from_points(point, point));
                self.wires[wire].samples[sample].add(load, WALL_SHARE_OF_SAMPLE);
            }
        }
        for &(part, solid) in solids {
            if !self.conditions.frame.contains_rect(solid.bounds()) {
                self.load_part(web, part, wall(self.conditions, solid.bounds()));
            }
        }
    }

    fn push_lines(&mut self, web: &Web, contact: &mut LineContact) {
        let (wire, LineContact { sample, reach, does_cross, .. }) = (&web.wires[contact.wire], *contact);
        let segment = contact.other.slide(&web.wires, wire.line[sample]);
        let Foot { share, offset } = segment.nearest(wire.line[sample]);
        let distance = offset.hypot();
        let push = if distance < reach {
            room::between_lines(distance, reach, does_cross.then(|| wire.heading_at(sample).dot(segment.direction())))
        } else if does_cross {
            return;
        } else {
            room::Push::default()
        };
        let weight = Web::sample_weight(wire, sample);
        let load = Load {
            force: offset * (weight * push.force / (distance + 1e-9)),
            stiffness: 2.0 * weight * push.stiffness,
            room: if does_cross { f64::INFINITY } else { distance },
        };
        self.wires[contact.wire].samples[sample].add(load, 1.0);
        self.load_segment(segment, share, load.opposite());
    }

    fn push_line_and_solid(&mut self, web: &Web, solids: &[(Part, Solid)], contact: &mut SolidContact<Stretch>) {
        let ((part, solid), cushion) = (solids[contact.solid], contact.cushion);
        // A box can be nearest to a line at a corner, far from where its centre is.
        let segment = match solid.half {
            Vec2::ZERO => contact.other.slide(&web.wires, solid.center),
            _ => &web.wires[contact.other.wire].segments[contact.other.index],
        };
        let mut gap = solid.gap_to_segment(segment);
        if let Part::Label(owner) = part
            && let [state, end] = web.wires[owner].ends
            && state == end
            && !web.wires[segment.line()].ends.contains(&state)
            && gap.width < BESIDE_MARGIN
            && gap.outwards.dot(direction(solid.center - web.bodies[state].center)) < -0.5
        {
            // There is no room between a loop and its label, so a line that has got there leaves by the far side.
            gap = Gap { width: -cushion.reach, outwards: -gap.outwards };
        }
        // A line stays outside a state; in a draft, where they start on top of each other, off its centre.
        let room = match part {
            Part::State(_) if web.is_draft() => (gap.width + solid.radius + solid.half.x.min(solid.half.y)).max(0.0),
            Part::State(_) if gap.width > 0.0 => gap.width + 1.0,
            _ => f64::INFINITY,
        };
        let load = Load { room, ..Load::of_cushion(cushion, gap) };
        self.load_segment(segment, segment.nearest(solid.center).share, load);
        self.load_part(web, part, load.opposite());
    }

    fn push_solids(&mut self, web: &Web, solids: &[(Part, Solid)], contact: &SolidContact<usize>) {
        let ((part, solid), (other, its_solid)) = (solids[contact.solid], solids[contact.other]);
        let load = Load::of_cushion(contact.cushion, solid.gap_to(&its_solid));
        self.load_part(web, other, load);
        self.load_part(web, part, load.opposite());
    }

    fn longest_move(&self) -> f64 {
        let on_wires = self
            .wires
            .iter()
            .flat_map(|motion| motion.knot_velocities.iter().chain([&motion.bulge_velocity, &motion.label_velocity]));
        self.velocities.iter().chain(on_wires).map(|velocity| velocity.hypot2()).fold(0.0, f64::max).sqrt()
    }

    /// Lets a label slide along its wire, and hands the rest of its load to the wire.
    fn move_label(&mut self, web: &mut Web, index: usize) {
        let (wire, motion) = (&mut web.wires[index], &mut self.wires[index]);
        let place = wire.label_at * (wire.line.len() - 1) as f64;
        let sample = (place as usize).min(wire.line.len() - 2);
        motion.samples[sample].add(motion.label, 1.0 - (place - sample as f64));
        motion.samples[sample + 1].add(motion.label, place - sample as f64);
        if !wire.is_loop() && web.problem.edges[index].hints.label_at.is_none() {
            let ahead = direction(wire.line[sample + 1] - wire.line[sample]);
            let centering = (CENTERING * (0.5 - wire.label_at) * wire.length).clamp(-MOST_CENTERING, MOST_CENTERING)
                * self.conditions.tension;
            let along = Load::spring(Vec2::new(motion.label.force.dot(ahead) + centering, 0.0), motion.label.stiffness);
            wire.label_at = (wire.label_at + along.advance(&mut motion.label_velocity).x / wire.length).clamp(0.0, 1.0);
        }
    }

    /// Gathers the loads on a wire's samples on its knots and states, adds its own forces, and moves its knots.
    fn move_wire(&mut self, web: &mut Web, index: usize) {
        if web.wires[index].is_frozen {
            return;
        }
        if !web.is_draft() {
            self.move_label(web, index);
        }
        let wire = &web.wires[index];
        let spans = wire.form.knots().len() + 1;
        let mut middle = Load::NONE;
        self.stations.clear();
        self.stations.resize(spans + 1, Load::NONE);
        for (&load, &station) in self.wires[index].samples.iter().zip(&wire.stations) {
            let before = (station as usize).min(spans - 1);
            let share = station - before as f64;
            self.stations[before].add(load, 1.0 - share);
            self.stations[before + 1].add(load, share);
            middle.add(load, 4.0 * share * (1.0 - share));
        }
        if !wire.is_loop() {
            self.pull_tight(web, index);
        }
        self.states[wire.ends[0]].add(self.stations[0], 1.0);
        self.states[wire.ends[1]].add(self.stations[spans], 1.0);

        let (ends, motion) = (web.ends_of(wire), &mut self.wires[index]);
        if let Form::Arc(bulge) = wire.form {
            // A parabola's length and its squared curvature both grow with the square of its bulge.
            let chord = ends[0].center.distance(ends[1].center).max(web.problem.state_size);
            let stiffness = (self.conditions.tension * 16.0 / 3.0
                + self.conditions.rigidity * 64.0 * RIGIDITY / (chord * chord))
                / chord;
            let rest = if wire.is_paired { PAIR_BULGE } else { 0.0 };
            let force = Vec2::new(middle.force.dot(left_of(ends)) - stiffness * (bulge - rest), 0.0);
            let moved =
                Load { force, stiffness: middle.stiffness + stiffness, ..middle }.advance(&mut motion.bulge_velocity);
            web.wires[index].form = Form::Arc((bulge + moved.x).clamp(-widest_bulge(ends), widest_bulge(ends)));
        }
        let knots = web.wires[index].form.knots_mut().iter_mut().zip(&mut motion.knot_velocities);
        knots.zip(&self.stations[1..]).for_each(|((knot, velocity), load)| *knot += load.advance(velocity));
    }

    /// Tension and rigidity along the polygon of a wire's knots, and the room that its label needs between its states.
    fn pull_tight(&mut self, web: &Web, index: usize) {
        let (wire, Conditions { tension, rigidity, .. }) = (&web.wires[index], self.conditions);
        let ([from, to], knots) = (web.ends_of(wire), wire.form.knots());
        let spans = knots.len() + 1;
        let point = |at: usize| if at == 0 { from.center } else { knots.get(at - 1).copied().unwrap_or(to.center) };
        let length: f64 = (0..spans).map(|at| point(at).distance(point(at + 1))).sum();
        let span = (length / spans as f64).max(web.step / 2.0);
        // Springs of equal stiffness pull as a constant tension does, and also keep the knots evenly spaced.
        let (pull, bending) = (wire.weight() * tension / span, rigidity * RIGIDITY / (span * span * span));
        for at in 0..spans {
            let load = Load::spring((point(at + 1) - point(at)) * pull, 2.0 * pull);
            self.stations[at].add(load, 1.0);
            self.stations[at + 1].add(load.opposite(), 1.0);
            if at > 0 {
                let kink = (point(at + 1) - point(at)) - (point(at) - point(at - 1));
                let load = Load::spring(kink * bending, 4.0 * bending);
                self.stations[at].add(load, 2.0);
                [at - 1, at + 1].into_iter().for_each(|side| self.stations[side].add(load.opposite(), 1.0));
            }
        }
        let (chord, problem) = (to.center - from.center, web.problem);
        let ahead = direction(chord);
        let label = if wire.is_polyline() { kurbo::Size::ZERO } else { problem.edges[index].label * web.label_growth };
        let across_label = (label.width / ahead.x.abs().max(1e-9)).min(label.height / ahead.y.abs().max(1e-9));
        let borders = from.border(ahead).distance(from.center) + to.border(-ahead).distance(to.center);
        let wanted = borders + problem.gap() + (across_label - FREE_LABEL_LENGTH).max(0.0) + 1.0 / SPACING_STIFFNESS;
        if length < wanted {
            let load = Load::spring(ahead * (SPACING_STIFFNESS * (wanted - length)), 2.0 * SPACING_STIFFNESS);
            self.stations[spans].add(load, 1.0);
            self.stations[0].add(load.opposite(), 1.0);
        }
    }

    /// Turns a straight edge that is in no row or column away from level and upright.
    fn tilt(&mut self, web: &Web, wire: &Wire) {
        let mut aside = web.chord(wire);
        let ((axis, slope), length) = (nearest_axis(aside), aside.hypot());
        if wire.form == Form::Straight && slope < ASKEW && !web.are_in_line(wire.ends) {
            aside.set_coord(axis, 0.0);
            let force = (TILT_STIFFNESS * (ASKEW - slope) * length).min(MOST_TILT_FORCE);
            let load = Load::spring(direction(aside) * force, 2.0 * TILT_STIFFNESS);
            self.states[wire.ends[1]].add(load, 1.0);
            self.states[wire.ends[0]].add(load.opposite(), 1.0);
        }
    }

    /// Across their line, states move as one body, and each closes a share of its distance from the line.
    fn keep_in_line(&mut self, web: &Web) {
        for line in &web.lines {
            let (axis, level) = (across(line.axis), web.level_of(line));
            let mass = |&state: &usize| self.states[state].stiffness + LEAST_STIFFNESS;
            let momentum: f64 =
                line.states.iter().map(|state| mass(state) * self.velocities[*state].get_coord(axis)).sum();
            let common = momentum / line.states.iter().map(mass).sum::<f64>();
            for &state in &line.states {
                let closing = CLOSING * (level - web.bodies[state].center.get_coord(axis));
                self.velocities[state].set_coord(axis, common + closing.clamp(-MOST_CLOSING, MOST_CLOSING));
            }
        }
    }

    fn move_states(&mut self, web: &mut Web) {
        // A state would take its frozen wires along.
        if web.wires.iter().any(|wire| wire.is_frozen) {
            return;
        }
        if !web.lines.is_empty() {
            web.wires.iter().for_each(|wire| self.tilt(web, wire));
        }
        let free = || (0..web.holds.len()).filter(|&state| web.holds[state] == Hold::Free);
        for state in free() {
            if web.problem.states[state].is_initial {
                self.states[state].force += self.conditions.entry_pull;
            }
            self.velocities[state] = self.states[state].wanted_move(self.velocities[state]);
        }
        self.keep_in_line(web);
        for state in free() {
            self.velocities[state] = self.states[state].bounded(self.velocities[state]);
            web.bodies[state].center += self.velocities[state];
        }
    }
}
