//! The moves that no force makes: each wire in turn takes the form that costs least among the others, and each label,
//! loop and start mark its best place. A wire may jump over states here, and trade a crossing for a plainer course.

use fastrand::Rng;
use kurbo::{Rect, Vec2};

use super::relax::{PAIR_BULGE, RIGIDITY};
use super::room::{self, Cushion};
use super::web::{Part, Web};
use super::wire::{Form, Wire, evenly_along, left_of, widest_bulge};
use crate::hints::LabelSide;
use crate::layout::geometry::{direction, distance_to_box};
use crate::layout::graph::grid::Segment;
use crate::layout::graph::solid::{Gap, Narrowest, Solid};
use crate::layout::graph::{audit, entry, sides};

// Costs, in points of a wire's length.
/// A straight edge is the first choice, and a single arc the second.
const ARC: f64 = 14.0;
const SPLINE: f64 = 26.0;
const KNOT: f64 = 7.0;
/// For each radian that a wire turns one way and then back: that is what reads as meandering.
const WINDING: f64 = 70.0;
/// For each point by which a wire leaves the frame, and so makes the whole figure shrink.
const OUTSIDE: f64 = 2.0;
/// For a label at the very end of its edge, where it is less plain which edge it belongs to.
const OFF_CENTER: f64 = 14.0;
/// For a label on the side that the style does not ask for, and for one on the inside of a curve.
const OTHER_SIDE: f64 = 40.0;
const INSIDE: f64 = 2.0;
/// For a label beside a curve that bends into it. That is a collision, so a gap is better even against the style.
const ON_OWN_LINE: f64 = 4.0 * OTHER_SIDE;
/// For one unit of the costs in `sides`.
const SIDE_PRICE: f64 = 14.0;
/// For a start mark that edges enclose. It outweighs an unusual side, but not touching something.
const WALLED_IN: f64 = 45.0;
/// What an element gains by staying as it is. Its neighbours have settled around it, and it should not flit to and fro.
const INERTIA: f64 = 1.5;
/// A label can slide away, so a wire minds it less than a state.
const LABEL_MOBILITY: f64 = 0.5;

/// For a line that comes nearer to a state than `GRAZING`. It would slip behind that state's edges without crossing
/// them, and no force could bring it out again, so no saving may pay for it.
const THROUGH_STATE: f64 = 1e5;
const GRAZING: f64 = 2.0;
/// A line that is no deeper in a state than this, half its radius, has not yet got behind any edge.
const RECOVERABLE_DEPTH: f64 = 7.0;
/// For any other two elements that come as near. It outweighs the crowding of many that merely stand close.
const TOUCHING: f64 = 60.0;

/// A wire's samples are rougher than those of the final check, so a search keeps lines this much further apart.
const SAFETY: f64 = 1.25;
/// A tip overlaps a line that is nearer than this share of its length. That is worth bending a straight edge for.
const TIP_ROOM: f64 = 0.7;
/// Two lines that cross at a flatter angle, 14°, count as touching.
const FLAT_SINE: f64 = 0.24;

/// The bulges that are tried, as shares of the distance between the states.
const BULGES: [f64; 6] = [0.04, 0.08, 0.13, 0.19, 0.26, 0.34];
/// The arcs that are tried in place of a spline, as shares of its own bulge.
const NEAR_BULGES: [f64; 3] = [1.0, 0.85, 1.15];
/// Bulges for a way round through one waypoint; a half is a semicircle.
const WIDE_BULGES: [f64; 2] = [0.42, 0.55];
/// A search tries so many arcs, and as many curves through two waypoints.
const SEARCHED: usize = 16;
/// The distance between the places that are tried for a label, in points, and the most to either side.
const LABEL_STEP: f64 = 5.0;
const MOST_LABEL_STEPS: usize = 24;

/// Which forms a wire tries: those near its present course, or others too.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Refine,
    Explore,
    /// Others than on the last attempts, of which there were so many; and each is checked exactly.
    Search(usize),
}

#[derive(Clone, Copy)]
pub struct Prices {
    pub crossing: f64,
    /// What crowding counts, where 1 is its energy. It is low while forces have time to make room, and high after.
    pub crowding: f64,
    pub effort: Effort,
    /// A wire should not leave it.
    pub frame: Rect,
}

pub struct Chooser<'w, 'a> {
    web: &'w mut Web<'a>,
    prices: Prices,
    lines_found: Narrowest<(Cushion, Segment)>,
    solids_found: Narrowest<(Cushion, Part)>,
}

impl<'w, 'a> Chooser<'w, 'a> {
    pub fn new(web: &'w mut Web<'a>, prices: Prices) -> Self {
        web.drop_buried_knots();
        web.refresh(0.0);
        Self { web, prices, lines_found: Narrowest::new(), solids_found: Narrowest::new() }
    }

    /// Only the chosen wires may change their form; all marks, and the labels of all that are not frozen, may move.
    pub fn choose_among(&mut self, is_chosen: impl Fn(usize) -> bool) {
        let (loops, others): (Vec<usize>, Vec<usize>) =
            (0..self.web.wires.len()).partition(|&it| self.web.wires[it].is_loop());
        others.iter().filter(|&&wire| is_chosen(wire)).for_each(|&wire| self.choose_form(wire));
        loops.iter().filter(|&&wire| is_chosen(wire)).for_each(|&wire| self.choose_loop(wire));
        (0..self.web.bodies.len()).for_each(|state| self.choose_mark(state));
        for wire in others {
            if !self.web.wires[wire].is_frozen {
                self.choose_label(wire);
            }
        }
    }

    /// What a solid would cost among the rest.
    fn crowding_of_solid(&mut self, part: Part, side: LabelSide, solid: &Solid) -> f64 {
        self.web.lines_against(part, side, solid, &mut self.lines_found);
        self.web.solids_against(part, solid, &mut self.solids_found);
        let lines: f64 = self.lines_found.drain().map(|(_, gap, (cushion, _))| crowding_at(cushion, gap)).sum();
        lines + self.solids_found.drain().map(|(_, gap, (cushion, _))| crowding_at(cushion, gap)).sum::<f64>()
    }

    /// What a wire's line would cost among the rest, in the place of wire `index`; or something past `bound`.
    fn cost_among_others(&mut self, index: usize, wire: &Wire, bound: f64) -> f64 {
        let web = &*self.web;
        let (mut crossed, mut crowding) = (Vec::new(), 0.0);
        web.visit_crossings(wire, |own, other| {
            crossed.push(other.line());
            crowding += if own.direction().cross(other.direction()).abs() < FLAT_SINE { TOUCHING } else { 0.0 };
        });
        let mut crossings = self.prices.crossing * crossed.len() as f64;
        if crossings >= bound {
            return crossings;
        }
        if matches!(self.prices.effort, Effort::Search(_)) {
            crossings += THROUGH_STATE * audit::running_together(&web.segments, &wire.segments, SAFETY).count() as f64;
            if crossings >= bound {
                return crossings;
            }
        }
        for &segment in &wire.segments {
            let within = segment.bounds().inset(web.longest_reach_to_line());
            web.solids.near(within, |&(part, solid)| {
                if solid.bounds().overlaps(within)
                    && let Some(cushion) = web.cushion_to_line(part, web.side_of(part), wire, &segment)
                {
                    self.solids_found.offer(web.number(part), solid.gap_to_segment(&segment), (cushion, part));
                }
            });
        }
        // A wire that already lies a little way into a state is better pushed out than sent another way.
        let is_present = wire.form == web.wires[index].form;
        let grazing = if is_present && self.prices.crowding <= 1.0 { -RECOVERABLE_DEPTH } else { GRAZING };
        for (_, gap, (cushion, part)) in self.solids_found.drain() {
            let can_slide = matches!(part, Part::Label(owner) if !web.wires[owner].is_loop());
            crowding += crowding_at(cushion, gap) * if can_slide { LABEL_MOBILITY } else { 1.0 };
            crossings += if matches!(part, Part::State(_)) && gap.width < grazing { THROUGH_STATE } else { 0.0 };
        }
        for (sample, &point) in wire.line.iter().enumerate() {
            if crossings + self.prices.crowding * crowding >= bound {
                break;
            }
            web.segments.lines_near(index, point, web.longest_line_reach(), |segment, _, offset| {
                let (distance, reach) = (offset.hypot(), web.line_reach(wire, &web.wires[segment.line()], point));
                if distance < reach {
                    let crossing =
                        crossed.contains(&segment.line()).then(|| wire.heading_at(sample).dot(segment.direction()));
                    if sample == wire.segments.len() {
                        crowding += TOUCHING * (1.0 - distance / reach.min(TIP_ROOM * web.problem.arrow_size)).max(0.0);
                    }
                    // The other line's samples push back as much.
                    crowding +=
                        2.0 * Web::sample_weight(wire, sample) * room::cost_between_lines(distance, reach, crossing);
                }
            });
        }
        crossings + self.prices.crowding * crowding
    }

    /// The forms worth trying for a wire: plainer ones near its course, and others if it is in trouble.
    fn forms_for(&self, wire: &Wire) -> Vec<Form> {
        let ends @ [from, to] = self.web.ends_of(wire);
        let (left, chord, middle) = (left_of(ends), from.center.distance(to.center), from.center.midpoint(to.center));
        let course = self.web.line_between_centers(wire);
        let arc = |bulge: f64| (bulge.abs() <= widest_bulge(ends)).then_some(Form::Arc(bulge));
        let own_bulge = (wire.curve.eval(0.5) - middle).dot(left);
        let mut forms: Vec<Form> =
            if wire.is_paired { arc(PAIR_BULGE) } else { Some(Form::Straight) }.into_iter().collect();
        let knots = wire.form.knots().len();
        if knots > 0 {
            forms.extend(NEAR_BULGES.into_iter().filter_map(|share| arc(share * own_bulge)));
        }
        let mut counts = vec![1, 2, 3, knots / 2, knots.saturating_sub(1), knots + 1];
        counts.sort_unstable();
        counts.dedup();
        counts
            .retain(|&count| count > 0 && count <= knots + 1 && knots > 0 || count == 2 && wire.form != Form::Straight);
        forms.extend(counts.into_iter().map(|count| Form::Spline(evenly_along(&course, count))));
        let both_ways = |shares: &'static [f64]| shares.iter().flat_map(move |share| [share * chord, -share * chord]);
        if let Effort::Search(attempt) = self.prices.effort {
            let mut random = Rng::with_seed((attempt * self.web.wires.len() + wire.index) as u64);
            let mut bulge = || (random.f64() - random.f64()) * BULGES[BULGES.len() - 1] * chord;
            forms.extend((0..SEARCHED).filter_map(|_| arc(bulge())));
            let mut knot = |share: f64| from.center.lerp(to.center, share) + left * bulge();
            forms.extend((0..SEARCHED).map(|_| Form::Spline(vec![knot(1.0 / 3.0), knot(2.0 / 3.0)])));
        } else if self.prices.effort == Effort::Explore {
            forms.extend(both_ways(&BULGES).filter_map(arc));
            forms.extend(both_ways(&WIDE_BULGES).map(|bulge| Form::Spline(vec![middle + left * bulge])));
        } else if wire.form == Form::Straight {
            forms.extend(both_ways(&BULGES[..2]).filter_map(arc));
        }
        forms
    }

    fn choose_form(&mut self, index: usize) {
        let mut trial = self.web.wires[index].clone();
        if matches!(trial.form, Form::Given(_)) {
            return;
        }
        let mut least = own_cost(self.web, &trial, self.prices.frame)
            + self.cost_among_others(index, &trial, f64::INFINITY)
            - INERTIA;
        // A search also trades one collision for another, which the wire that is hit next may be able to mend.
        if matches!(self.prices.effort, Effort::Search(_)) && least > THROUGH_STATE {
            least += THROUGH_STATE / 2.0;
        }
        let [from, to] = self.web.ends_of(&trial).map(|body| body.center);
        let mut best = None;
        for form in self.forms_for(&trial) {
            if from.distance(to) + price_of_form(&form) >= least {
                continue;
            }
            trial.form = form;
            self.web.trace(&mut trial);
            let own = own_cost(self.web, &trial, self.prices.frame);
            if own < least {
                let cost = own + self.cost_among_others(index, &trial, least - own);
                if cost < least {
                    (least, best) = (cost, Some(trial.clone()));
                }
            }
        }
        if let Some(wire) = best {
            self.web.replace(index, wire);
            self.choose_label(index);
        }
    }

    fn choose_label(&mut self, index: usize) {
        let (problem, mut wire) = (self.web.problem, self.web.wires[index].clone());
        let (edge, present) = (&problem.edges[index], (wire.label_side, wire.label_at));
        let steps = ((wire.length / 2.0 / LABEL_STEP) as usize).clamp(1, MOST_LABEL_STEPS);
        let outwards = (0..steps).flat_map(|step| [1.0, -1.0].map(|way| 0.5 + way * 0.5 * step as f64 / steps as f64));
        let places: Vec<f64> = edge
            .hints
            .label_at
            .map_or_else(|| [wire.label_at].into_iter().chain(outwards.skip(1)).collect(), |at| vec![at]);
        let bulges_left = (wire.curve.eval(0.5) - wire.curve.start()).dot(left_of(self.web.ends_of(&wire))) >= 0.0;
        let mut least = f64::INFINITY;
        for at in places {
            let off_center = OFF_CENTER * (2.0 * at - 1.0) * (2.0 * at - 1.0);
            for side in [LabelSide::Gap, LabelSide::Left, LabelSide::Right] {
                let is_gap = side == LabelSide::Gap;
                let cost = off_center - if (side, at) == present { INERTIA } else { 0.0 }
                    + if is_gap == problem.labels_beside { OTHER_SIDE } else { 0.0 }
                    + if !is_gap && (side == LabelSide::Left) != bulges_left { INSIDE } else { 0.0 };
                if cost >= least || !edge.allows(side, || wire.curve.tangent(at)) {
                    continue;
                }
                let solid = self.web.label_solid(index, &wire.curve, side, at);
                let on_own_line = |segment: Segment| solid.gap_to_segment(&segment).width < 1.0;
                let cost = cost
                    + self.crowding_of_solid(Part::Label(index), side, &solid)
                    + if !is_gap && Segment::all_of(index, &wire.line).any(on_own_line) { ON_OWN_LINE } else { 0.0 };
                if cost < least {
                    (least, wire.label_side, wire.label_at) = (cost, side, at);
                }
            }
        }
        if (wire.label_side, wire.label_at) != present {
            self.web.replace(index, wire);
        }
    }

    /// The angles at which the other edges meet a state.
    fn spokes(&self, state: usize) -> Vec<f64> {
        let own = self.web.wires.iter().filter(|wire| !wire.is_loop() && wire.ends.contains(&state));
        own.map(|wire| sides::spoke(&wire.curve.pieces, wire.ends[0] == state)).collect()
    }

    fn choose_loop(&mut self, index: usize) {
        let mut trial = self.web.wires[index].clone();
        let (Form::Loop(present), state) = (trial.form.clone(), trial.ends[0]) else { return };
        let (mut least, mut best) = (f64::INFINITY, None);
        // A loop's label grows where the loop is put now, so it is judged at its full size.
        let growth = std::mem::replace(&mut self.web.label_growth, 1.0);
        for sides::Side { angle, cost } in
            sides::for_loop(self.web.problem, state, &self.web.bodies[state], &self.spokes(state))
        {
            let mut cost = SIDE_PRICE * cost - if angle == present { INERTIA } else { 0.0 };
            if cost < least {
                trial.form = Form::Loop(angle);
                self.web.trace(&mut trial);
                cost += self.cost_among_others(index, &trial, least - cost);
                for (part, solid) in self.web.solids_of(index, &trial) {
                    cost += self.prices.crowding * self.crowding_of_solid(part, trial.label_side, &solid);
                }
                if cost < least {
                    (least, best) = (cost, Some(trial.clone()));
                }
            }
        }
        self.web.label_growth = growth;
        best.into_iter().for_each(|wire| self.web.replace(index, wire));
    }

    fn choose_mark(&mut self, state: usize) {
        let Some(present) = self.web.marks[state] else { return };
        let is_first_mark = self.web.marks.iter().position(Option::is_some) == Some(state);
        let (part, body) = (Part::Mark(state), self.web.bodies[state]);
        self.web.solids.remove(self.web.mark_solid(state, present).bounds(), |(other, _)| *other == part);
        let (mut least, mut best) = (f64::INFINITY, present);
        for sides::Side { angle, cost } in
            sides::for_mark(self.web.problem, state, &body, &self.spokes(state), self.web.middle().to_point())
        {
            let mark = self.web.mark_solid(state, angle);
            let mut cost = SIDE_PRICE * cost + self.crowding_of_solid(part, LabelSide::Gap, &mark);
            let lines = self.web.wires.iter().map(|wire| wire.line.as_slice());
            if cost < least && is_first_mark && entry::is_walled_in(mark.center, angle, lines) {
                cost += WALLED_IN;
            }
            if cost < least {
                (least, best) = (cost, angle);
            }
        }
        let solid = self.web.mark_solid(state, best);
        self.web.marks[state] = Some(best);
        self.web.solids.insert(solid.bounds(), (part, solid));
    }
}

fn crowding_at(cushion: Cushion, gap: Gap) -> f64 {
    cushion.cost(gap.width) + if gap.width < GRAZING { TOUCHING } else { 0.0 }
}

fn price_of_form(form: &Form) -> f64 {
    match form {
        Form::Straight | Form::Loop(_) | Form::Given(_) => 0.0,
        Form::Arc(_) => ARC,
        Form::Spline(knots) | Form::Polyline(knots) => SPLINE + KNOT * knots.len() as f64,
    }
}

/// The length from centre to centre, the bending and the form.
fn own_cost(web: &Web, wire: &Wire, frame: Rect) -> f64 {
    let [from, to] = web.ends_of(wire);
    let mut cost = price_of_form(&wire.form)
        + wire.length
        + from.center.distance(wire.curve.start())
        + to.center.distance(wire.curve.end());
    if wire.form != Form::Straight {
        let (mut leftwards, mut rightwards) = (0.0, 0.0);
        let headings: Vec<Vec2> = wire.line.windows(2).map(|pair| direction(pair[1] - pair[0])).collect();
        for pair in headings.windows(2) {
            let turn = (pair[1] - pair[0]).hypot();
            cost += RIGIDITY / 2.0 * turn * turn / wire.spacing().max(web.step);
            *(if pair[0].cross(pair[1]) > 0.0 { &mut rightwards } else { &mut leftwards }) += turn;
        }
        cost += OUTSIDE * wire.line.iter().map(|&point| distance_to_box(point, &frame)).fold(0.0, f64::max);
        cost += WINDING * f64::min(leftwards, rightwards);
    }
    cost
}
