//! Gives placed states their edges, loops, labels and start marks, and scores the finished drawing. Each piece in
//! turn takes the form that costs least among the others, until none changes.

use kurbo::{CubicBez, Rect};

use super::clearance::{self, COLLISION, LabelBox, Line};
use super::options::{self, Form};
use super::skeleton::Skeleton;
use super::{Problem, Route, Thing};
use crate::hints::LabelSide;
use crate::layout::geometry::{BESIDE_MARGIN, Body, GAP_MARGIN, distance_to_box, gap, heading, label_box, left_normal};

/// The pairs of shapes that routing may compare: so many, and so many more for each edge.
const WORK: usize = 30_000_000;
const WORK_PER_EDGE: usize = 25_000;
/// Beyond this many edges crossings cannot be helped, and only states and labels are avoided.
const MOST_EDGES_UNCROSSED: usize = 160;
/// Beyond this many, an edge is straight or has the gentlest bend.
const MOST_EDGES_FULLY_BENT: usize = 700;
const REPORTED: usize = 5;
/// No two shapes that are farther apart than this cost anything.
const REACH: f64 = 13.0;

/// What takes its form together. The slots of a drawing are its edges, and then one mark for each state.
#[derive(Clone, Copy)]
enum Piece {
    Link(usize),
    Loop(usize),
    Mark(usize),
}

#[derive(Clone, Copy)]
struct Drawn {
    route: Route,
    line: Option<Line>,
    label: Option<LabelBox>,
}

pub struct Routing {
    pub routes: Vec<Route>,
    pub marks: Vec<Option<f64>>,
    pub cost: f64,
    pub collisions: Vec<[Thing; 2]>,
    pub bounds: Rect,
    /// How many pairs of shapes were compared.
    pub work: usize,
}

struct Router<'a> {
    problem: &'a Problem,
    skeleton: &'a Skeleton,
    bodies: &'a [Body],
    body_bounds: Vec<Rect>,
    slots: Vec<Option<Drawn>>,
    /// The bounds of each slot apart from it, where a scan runs through them quickly.
    slot_bounds: Vec<Rect>,
    /// The room that the drawing may take without passing its width.
    room: Rect,
    work: usize,
}

const NOWHERE: Rect = Rect::new(1e18, 1e18, 1e18, 1e18);

/// `bends` has a first guess for each link.
pub fn route(problem: &Problem, skeleton: &Skeleton, bodies: &[Body], bends: &[f64]) -> Routing {
    let body_bounds: Vec<Rect> = bodies.iter().map(Body::bounds).collect();
    let frame = body_bounds.iter().copied().reduce(|a, b| a.union(b)).unwrap_or_default();
    let slack = problem.max_width - frame.width();
    let room = frame.inflate(if slack > 0.0 { slack / 2.0 } else { f64::INFINITY }, 0.0);
    let slots = problem.edges.len() + bodies.len();
    let work = WORK + WORK_PER_EDGE * problem.edges.len();
    let mut router = Router {
        problem,
        skeleton,
        bodies,
        body_bounds,
        slots: vec![None; slots],
        slot_bounds: vec![NOWHERE; slots],
        room,
        work,
    };

    let loops = (0..problem.edges.len()).filter(|&edge| problem.edges[edge].from == problem.edges[edge].to);
    let marks = (0..bodies.len()).filter(|&state| problem.states[state].is_initial);
    let pieces: Vec<Piece> =
        (0..bends.len()).map(Piece::Link).chain(loops.map(Piece::Loop)).chain(marks.map(Piece::Mark)).collect();
    let mut forms: Vec<Form> = vec![Form::default(); pieces.len()];
    for (link, &bend) in bends.iter().enumerate() {
        let options = router.forms(Piece::Link(link));
        let turn = |form: &Form| {
            if skeleton.links[link].is_pair() { (form.angles[0] - form.angles[1]) / 2.0 } else { form.angles[0] }
        };
        forms[link] = options.iter().copied().find(|form| turn(form) == bend).unwrap_or(options[0]);
        router.sketch_in(Piece::Link(link), forms[link]);
    }
    router.improve(&pieces, &mut forms);
    let work = work - router.work;
    Routing { work, ..router.finish(&pieces, &forms, frame) }
}

impl Router<'_> {
    fn is_thorough(&self) -> bool {
        self.problem.edges.len() <= MOST_EDGES_UNCROSSED
    }

    fn slots_of(&self, piece: Piece) -> Vec<usize> {
        match piece {
            Piece::Link(link) => self.skeleton.links[link].edges.clone(),
            Piece::Loop(edge) => vec![edge],
            Piece::Mark(state) => vec![self.problem.edges.len() + state],
        }
    }

    fn put(&mut self, slot: usize, drawn: Option<Drawn>) {
        let parts = drawn.iter().flat_map(|it| [it.line.map(|line| line.bounds), it.label.map(|label| label.rect)]);
        self.slot_bounds[slot] = parts.flatten().reduce(|a, b| a.union(b)).unwrap_or(NOWHERE);
        self.slots[slot] = drawn;
    }

    fn forms(&self, piece: Piece) -> Vec<Form> {
        let edges = &self.problem.edges;
        // The angles at which the other edges meet a state.
        let spokes = |state: usize| -> Vec<f64> {
            let own = self.skeleton.sites[state].links.iter().flat_map(|&link| &self.skeleton.links[link].edges);
            let curves = own.filter_map(|&edge| Some((edges[edge].from == state, self.slots[edge]?.route.curve)));
            curves.map(|(leaves, it)| heading(if leaves { it.p1 - it.p0 } else { it.p2 - it.p3 })).collect()
        };
        match piece {
            Piece::Loop(edge) => {
                options::loops(self.problem, &edges[edge], &self.bodies[edges[edge].from], &spokes(edges[edge].from))
            }
            Piece::Mark(state) => options::marks(self.problem, state, &self.bodies[state], &spokes(state)),
            Piece::Link(link) => {
                let link = &self.skeleton.links[link];
                let ends = link.ends.map(|end| &self.bodies[end]);
                match link.edges[..] {
                    [one, other] => options::pair([&edges[one], &edges[other]], ends),
                    _ => options::single(&edges[link.edges[0]], ends),
                }
            }
        }
    }

    /// An edge without its label, or a mark.
    fn shape(&self, slot: usize, angle: f64) -> Drawn {
        let route = |curve: CubicBez| Route { angle, curve, label_side: LabelSide::Gap, label_at: 0.5 };
        let Some(edge) = self.problem.edges.get(slot) else {
            let (body, mark) = (&self.bodies[slot - self.problem.edges.len()], self.problem.mark);
            let label = LabelBox { rect: body.mark_on(angle, mark.size, mark.gap), is_beside: false };
            return Drawn { route: route(body.edge_to(body, 0.0)), line: None, label: Some(label) };
        };
        let (from, is_loop) = (&self.bodies[edge.from], edge.from == edge.to);
        let curve = if is_loop {
            from.loop_on(angle, self.problem.state_size)
        } else {
            from.edge_to(&self.bodies[edge.to], angle)
        };
        Drawn { route: route(curve), line: Some(Line::new(&curve, angle, is_loop)), label: None }
    }

    fn sketch_in(&mut self, piece: Piece, form: Form) {
        for (slot, angle) in self.slots_of(piece).into_iter().zip(form.angles) {
            self.put(slot, Some(self.shape(slot, angle)));
        }
    }

    fn thing(&self, slot: usize, is_label: bool) -> Thing {
        match slot.checked_sub(self.problem.edges.len()) {
            Some(state) => Thing::Mark(state),
            None if is_label => Thing::Label(slot),
            None => Thing::Edge(slot),
        }
    }

    /// The slots and the states near a box.
    fn near<'s>(list: &'s [Rect], bounds: Rect) -> impl Iterator<Item = usize> + 's {
        let Rect { x0, y0, x1, y1 } = bounds.inflate(REACH, REACH);
        list.iter()
            .enumerate()
            .filter(move |(_, it)| (it.x0 <= x1) & (it.x1 >= x0) & (it.y0 <= y1) & (it.y1 >= y0))
            .map(|it| it.0)
    }

    /// What a slot's line comes near, and at what cost.
    fn line_conflicts(&self, slot: usize, line: Line) -> impl Iterator<Item = (Thing, f64)> {
        let edge = self.problem.edges[slot];
        let states = Self::near(&self.body_bounds, line.bounds).filter(move |&it| it != edge.from && it != edge.to);
        let states =
            states.map(move |state| (Thing::State(state), clearance::line_on_state(&line, &self.bodies[state])));
        let others = Self::near(&self.slot_bounds, line.bounds).filter(move |&other| other != slot);
        let minds_lines = self.is_thorough() || edge.from == edge.to;
        states.chain(others.flat_map(move |other| {
            let drawn = self.slots[other].as_ref();
            let lines = drawn
                .and_then(|it| it.line.as_ref())
                .filter(|_| minds_lines)
                .map(|it| clearance::line_on_line(&line, it));
            let labels = drawn.and_then(|it| it.label.as_ref()).map(|it| clearance::line_on_label(&line, it));
            [(self.thing(other, false), lines.unwrap_or(0.0)), (self.thing(other, true), labels.unwrap_or(0.0))]
        }))
    }

    /// What a slot's label or mark comes near, and at what cost.
    fn label_conflicts(&self, slot: usize, label: LabelBox) -> impl Iterator<Item = (Thing, f64)> {
        let own = slot.checked_sub(self.problem.edges.len());
        let states = Self::near(&self.body_bounds, label.rect).filter(move |&state| Some(state) != own);
        let states =
            states.map(move |state| (Thing::State(state), clearance::label_on_state(&label, &self.bodies[state])));
        let others = Self::near(&self.slot_bounds, label.rect).filter(move |&other| other != slot);
        states.chain(others.flat_map(move |other| {
            let drawn = self.slots[other].as_ref();
            let lines = drawn.and_then(|it| it.line.as_ref()).map(|it| clearance::line_on_label(it, &label));
            let labels = drawn.and_then(|it| it.label.as_ref()).map(|it| clearance::label_on_label(it, &label));
            [(self.thing(other, false), lines.unwrap_or(0.0)), (self.thing(other, true), labels.unwrap_or(0.0))]
        }))
    }

    fn overhang(&self, bounds: Rect) -> f64 {
        if bounds.x0 < self.room.x0 || bounds.x1 > self.room.x1 { 0.8 } else { 0.0 }
    }

    /// What a label costs against its own edge: it must leave the tip whole, and not swallow a loop.
    fn own_label_cost(&self, slot: usize, drawn: &Drawn, label: &LabelBox) -> f64 {
        let (edge, Route { curve, label_at, label_side, .. }) = (&self.problem.edges[slot], drawn.route);
        let normal = left_normal(&curve, label_at);
        if label.is_beside {
            let above = if label_side == LabelSide::Left { normal } else { -normal };
            let distance = drawn.line.map_or(BESIDE_MARGIN, |line| line.distance_to(&label.rect));
            return clearance::nearness(distance, 0.3, BESIDE_MARGIN - 0.3, 1.0)
                + if above.y + above.x / 8.0 > 0.0 { 0.02 } else { 0.0 };
        }
        let blank = label.rect.inflate(GAP_MARGIN, GAP_MARGIN);
        let (tip, tail) =
            (distance_to_box(curve.p3, &blank) - self.problem.arrow_size, distance_to_box(curve.p0, &blank));
        let swallows = edge.from == edge.to && edge.label.max_side() > 11.0;
        clearance::nearness(tip, 0.0, 3.5, 2.0)
            + clearance::nearness(tail, 0.5, 5.0, 2.0)
            + if swallows { 3.0 } else { 0.0 }
    }

    fn spend(&mut self) {
        self.work = self.work.saturating_sub(self.slots.len() + self.bodies.len());
    }

    /// Draws a piece in a form with its labels at their best, and gives the cost, or something past `bound`.
    fn draw(&mut self, slots: &[usize], form: Form, bound: f64) -> f64 {
        slots.iter().for_each(|&slot| self.put(slot, None));
        let mut cost = form.cost;
        for (&slot, angle) in slots.iter().zip(form.angles) {
            let drawn = self.shape(slot, angle);
            self.put(slot, Some(drawn));
            cost += self.overhang(self.slot_bounds[slot]);
            if self.work > 0 {
                self.spend();
                cost = drawn.line.map_or(cost, |line| sum_until(cost, self.line_conflicts(slot, line), bound));
                cost = drawn.label.map_or(cost, |mark| sum_until(cost, self.label_conflicts(slot, mark), bound));
            }
        }
        for &slot in slots.iter().filter(|&&slot| slot < self.problem.edges.len()) {
            if cost < bound {
                cost += self.place_label(slot, bound - cost);
            }
        }
        cost
    }

    fn place_label(&mut self, slot: usize, bound: f64) -> f64 {
        let (problem, Some(mut drawn)) = (self.problem, self.slots[slot]) else { return 0.0 };
        let edge = &problem.edges[slot];
        let (mut least, mut best) = (bound, None);
        for (side, at, own) in options::label_places(problem, edge, drawn.route.angle) {
            if own >= least {
                continue;
            }
            let label = LabelBox {
                rect: label_box(&drawn.route.curve, side, at, edge.label),
                is_beside: side != LabelSide::Gap,
            };
            (drawn.route.label_side, drawn.route.label_at, drawn.label) = (side, at, Some(label));
            let mut cost = own + self.own_label_cost(slot, &drawn, &label) + self.overhang(label.rect);
            if cost < least && self.work > 0 {
                self.spend();
                cost = sum_until(cost, self.label_conflicts(slot, label), least);
            }
            if cost < least {
                (least, best) = (cost, Some(drawn));
            }
        }
        if best.is_some() {
            self.put(slot, best);
        }
        least
    }

    /// Gives a piece its best form, and that form's cost.
    fn choose(&mut self, piece: Piece) -> (Form, f64) {
        let (slots, forms) = (self.slots_of(piece), self.forms(piece));
        let (mut best, mut least, mut kept) = (forms[0], f64::INFINITY, [None; 2]);
        let tried = if self.work == 0 {
            1
        } else if self.problem.edges.len() <= MOST_EDGES_FULLY_BENT || !matches!(piece, Piece::Link(_)) {
            forms.len()
        } else {
            3
        };
        for &form in forms.iter().take(tried) {
            if form.cost >= least {
                break;
            }
            let cost = self.draw(&slots, form, least);
            if cost < least {
                (best, least) = (form, cost);
                kept.iter_mut().zip(&slots).for_each(|(kept, &slot)| *kept = self.slots[slot]);
            }
        }
        slots.iter().zip(kept).for_each(|(&slot, drawn)| self.put(slot, drawn));
        (best, least)
    }

    fn improve(&mut self, pieces: &[Piece], forms: &mut [Form]) {
        let mut costs = vec![f64::INFINITY; pieces.len()];
        for sweep in 0..if self.is_thorough() { 4 } else { 2 } {
            let mut has_changed = sweep == 0;
            for (index, &piece) in pieces.iter().enumerate() {
                if sweep > 0 && (self.work == 0 || (!self.is_thorough() && costs[index] < COLLISION)) {
                    continue;
                }
                let (form, cost) = self.choose(piece);
                has_changed |= (cost - costs[index]).abs() > 0.05 && sweep < 2 || form.angles != forms[index].angles;
                (forms[index], costs[index]) = (form, cost);
            }
            if !has_changed {
                break;
            }
        }
        // Two pieces can each be in the other's best place. Taking out a piece's neighbours lets it choose first.
        let stuck: Vec<usize> = (0..pieces.len())
            .filter(|&it| costs[it] > 2.5 && !matches!(pieces[it], Piece::Link(_)) || costs[it] >= COLLISION)
            .collect();
        for index in stuck.into_iter().take(if self.is_thorough() { 8 } else { 0 }) {
            self.choose_first(index, pieces, forms);
        }
    }

    fn choose_first(&mut self, index: usize, pieces: &[Piece], forms: &mut [Form]) {
        let bounds = self.slot_bounds[self.slots_of(pieces[index])[0]];
        let is_near =
            |piece: Piece| self.slots_of(piece).iter().any(|&slot| gap(&self.slot_bounds[slot], &bounds) < 2.0 * REACH);
        let mut group: Vec<usize> =
            (0..pieces.len()).filter(|&it| it != index && is_near(pieces[it])).take(12).collect();
        group.insert(0, index);
        let (saved_slots, saved_bounds, saved_forms) = (self.slots.clone(), self.slot_bounds.clone(), forms.to_vec());
        let before = self.total(pieces, forms).0;
        for &member in &group {
            match pieces[member] {
                Piece::Link(_) => self.sketch_in(pieces[member], forms[member]),
                piece => self.slots_of(piece).into_iter().for_each(|slot| self.put(slot, None)),
            }
        }
        for &member in group.iter().chain(&group) {
            forms[member] = self.choose(pieces[member]).0;
        }
        if self.total(pieces, forms).0 >= before {
            (self.slots, self.slot_bounds) = (saved_slots, saved_bounds);
            forms.copy_from_slice(&saved_forms);
        }
    }

    /// The cost of the whole drawing, and its first collisions. A drawing too large to be thorough about is only
    /// searched until those are found.
    fn total(&self, pieces: &[Piece], forms: &[Form]) -> (f64, Vec<[Thing; 2]>) {
        let (mut total, mut collisions) = (0.0, Vec::new());
        for (slot, form) in
            pieces.iter().zip(forms).flat_map(|(&piece, form)| self.slots_of(piece).into_iter().zip([form.cost, 0.0]))
        {
            let Some(drawn) = self.slots[slot].filter(|_| self.is_thorough() || collisions.len() < REPORTED) else {
                continue;
            };
            total += form;
            let mut count = |own: Thing, (other, cost): (Thing, f64)| {
                // Two drawn things each see the other.
                total += if matches!(other, Thing::State(_)) || other == own { cost } else { cost / 2.0 };
                if cost >= COLLISION && collisions.len() < REPORTED && !collisions.contains(&[other, own]) {
                    collisions.push([own, other]);
                }
            };
            let (line, label) = (self.thing(slot, false), self.thing(slot, true));
            drawn.line.into_iter().flat_map(|it| self.line_conflicts(slot, it)).for_each(|it| count(line, it));
            drawn.label.into_iter().flat_map(|it| self.label_conflicts(slot, it)).for_each(|it| count(label, it));
            if let (Some(edge), Some(rect)) = (self.problem.edges.get(slot), drawn.label) {
                let mut places = options::label_places(self.problem, edge, drawn.route.angle);
                let place = places.find(|it| (it.0, it.1) == (drawn.route.label_side, drawn.route.label_at));
                count(label, (label, self.own_label_cost(slot, &drawn, &rect) + place.map_or(0.0, |it| it.2)));
            }
        }
        (total, collisions)
    }

    fn finish(self, pieces: &[Piece], forms: &[Form], frame: Rect) -> Routing {
        let (mut cost, others) = self.total(pieces, forms);
        let mut collisions = self.touching_states();
        cost += 2.0 * COLLISION * collisions.len() as f64;
        collisions.extend(others);
        collisions.truncate(REPORTED);
        let (edges, marks) = self.slots.split_at(self.problem.edges.len());
        Routing {
            routes: edges.iter().flatten().map(|drawn| drawn.route).collect(),
            marks: marks.iter().map(|mark| mark.map(|drawn| drawn.route.angle)).collect(),
            bounds: self.slot_bounds.iter().filter(|it| **it != NOWHERE).fold(frame, |all, it| all.union(*it)),
            cost,
            collisions,
            work: 0,
        }
    }

    /// By a sweep from left to right.
    fn touching_states(&self) -> Vec<[Thing; 2]> {
        let mut order: Vec<usize> = (0..self.bodies.len()).collect();
        order.sort_by(|&a, &b| self.body_bounds[a].x0.total_cmp(&self.body_bounds[b].x0));
        let pairs = order.iter().enumerate().flat_map(|(rank, &a)| {
            let later =
                order[rank + 1..].iter().take_while(move |&&b| self.body_bounds[b].x0 < self.body_bounds[a].x1 + REACH);
            later.map(move |&b| [a, b])
        });
        let touching = pairs.filter(|&[a, b]| clearance::states_touch(&self.bodies[a], &self.bodies[b]));
        touching.take(REPORTED).map(|pair| pair.map(Thing::State)).collect()
    }
}

fn sum_until(start: f64, mut conflicts: impl Iterator<Item = (Thing, f64)>, bound: f64) -> f64 {
    conflicts.try_fold(start, |sum, it| if sum < bound { Ok(sum + it.1) } else { Err(sum) }).unwrap_or_else(|sum| sum)
}
