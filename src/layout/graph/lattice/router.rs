//! Gives placed states their edges, loops, labels and start marks, and scores the finished drawing. Each piece in
//! turn takes the form that costs least among the others, until none changes.

use kurbo::Rect;

use super::clearance::{COLLISION, LabelBox};
use super::options::{self, Form};
use super::sheet::{REACH, Sheet};
use crate::hints::LabelSide;
use crate::layout::geometry::{Body, gap, label_box};
use crate::layout::graph::skeleton::Skeleton;
use crate::layout::graph::{Problem, Route, Thing, sides};

/// The pairs of shapes that routing may compare: so many, and so many more for each edge.
const WORK: usize = 30_000_000;
const WORK_PER_EDGE: usize = 25_000;
/// Beyond this many edges, each is straight or has the gentlest bend.
const MOST_EDGES_FULLY_BENT: usize = 700;
const REPORTED: usize = 5;

/// What takes its form together.
#[derive(Clone, Copy)]
enum Piece {
    Link(usize),
    Loop(usize),
    Mark(usize),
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
    sheet: Sheet<'a>,
    loop_labels: LabelSide,
    /// The comparisons that are left.
    work: usize,
}

/// `bends` has a first guess for each link.
pub fn route(problem: &Problem, skeleton: &Skeleton, bodies: &[Body], bends: &[f64]) -> Routing {
    let work = WORK + WORK_PER_EDGE * problem.edges.len();
    let mut router = Router {
        problem,
        skeleton,
        bodies,
        sheet: Sheet::new(problem, bodies),
        loop_labels: problem.loop_label_side(),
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
    router.finish(&pieces, &forms, work)
}

impl Router<'_> {
    fn slots_of(&self, piece: Piece) -> Vec<usize> {
        match piece {
            Piece::Link(link) => self.skeleton.links[link].edges.clone(),
            Piece::Loop(edge) => vec![edge],
            Piece::Mark(state) => vec![self.problem.edges.len() + state],
        }
    }

    fn forms(&self, piece: Piece) -> Vec<Form> {
        let edges = &self.problem.edges;
        // The angles at which the other edges meet a state.
        let spokes = |state: usize| -> Vec<f64> {
            let own = self.skeleton.sites[state].links.iter().flat_map(|&link| &self.skeleton.links[link].edges);
            let curves = own.filter_map(|&edge| Some((edges[edge].from == state, self.sheet.slots[edge]?.route.curve)));
            curves.map(|(leaves, it)| sides::spoke(&[it], leaves)).collect()
        };
        match piece {
            Piece::Loop(edge) => {
                options::loops(self.problem, &edges[edge], &self.bodies[edges[edge].from], &spokes(edges[edge].from))
            }
            Piece::Mark(state) => {
                options::marks(self.problem, state, &self.bodies[state], &spokes(state), self.sheet.middle)
            }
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

    fn sketch_in(&mut self, piece: Piece, form: Form) {
        for (slot, angle) in self.slots_of(piece).into_iter().zip(form.angles) {
            self.sheet.put(slot, Some(self.sheet.shape(slot, angle)));
        }
    }

    fn spend(&mut self) {
        self.work = self.work.saturating_sub(self.sheet.slots.len() + self.bodies.len());
    }

    /// Draws a piece in a form with its labels at their best, and gives the cost, or something past `bound`.
    fn draw(&mut self, slots: &[usize], form: Form, bound: f64) -> f64 {
        slots.iter().for_each(|&slot| self.sheet.put(slot, None));
        let mut cost = form.cost;
        for (&slot, angle) in slots.iter().zip(form.angles) {
            let drawn = self.sheet.shape(slot, angle);
            self.sheet.put(slot, Some(drawn));
            cost += self.sheet.overhang(self.sheet.slot_bounds[slot]);
            if self.work > 0 {
                self.spend();
                cost = drawn.line.map_or(cost, |line| sum_until(cost, self.sheet.line_conflicts(slot, line), bound));
                cost = drawn.label.map_or(cost, |mark| sum_until(cost, self.sheet.label_conflicts(slot, mark), bound));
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
        let (problem, Some(mut drawn)) = (self.problem, self.sheet.slots[slot]) else { return 0.0 };
        let edge = &problem.edges[slot];
        let (mut least, mut best) = (bound, None);
        for (side, at, own) in
            options::label_places(problem, edge, drawn.route.angle, drawn.route.curve, self.loop_labels)
        {
            if own >= least {
                continue;
            }
            let label = LabelBox {
                rect: label_box(&drawn.route.curve, side, at, edge.label),
                is_beside: side != LabelSide::Gap,
            };
            (drawn.route.label_side, drawn.route.label_at, drawn.label) = (side, at, Some(label));
            let mut cost = own + self.sheet.own_label_cost(slot, &drawn, &label) + self.sheet.overhang(label.rect);
            if cost < least && self.work > 0 {
                self.spend();
                cost = sum_until(cost, self.sheet.label_conflicts(slot, label), least);
            }
            if cost < least {
                (least, best) = (cost, Some(drawn));
            }
        }
        // Not `bound`: added to the cost so far, it can round to less than the bound that it came from.
        if best.is_none() {
            return f64::INFINITY;
        }
        self.sheet.put(slot, best);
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
                kept.iter_mut().zip(&slots).for_each(|(kept, &slot)| *kept = self.sheet.slots[slot]);
            }
        }
        slots.iter().zip(kept).for_each(|(&slot, drawn)| self.sheet.put(slot, drawn));
        (best, least)
    }

    fn improve(&mut self, pieces: &[Piece], forms: &mut [Form]) {
        let mut costs = vec![f64::INFINITY; pieces.len()];
        for sweep in 0..if self.sheet.is_thorough() { 4 } else { 2 } {
            let mut has_changed = sweep == 0;
            for (index, &piece) in pieces.iter().enumerate() {
                if sweep > 0 && (self.work == 0 || (!self.sheet.is_thorough() && costs[index] < COLLISION)) {
                    continue;
                }
                let (form, cost) = self.choose(piece);
                has_changed |= (sweep < 2 && (cost - costs[index]).abs() > 0.05) || form.angles != forms[index].angles;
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
        for index in stuck.into_iter().take(if self.sheet.is_thorough() { 8 } else { 0 }) {
            self.choose_first(index, pieces, forms);
        }
    }

    fn choose_first(&mut self, index: usize, pieces: &[Piece], forms: &mut [Form]) {
        let bounds = self.sheet.slot_bounds[self.slots_of(pieces[index])[0]];
        let is_near = |piece: Piece| {
            self.slots_of(piece).iter().any(|&slot| gap(&self.sheet.slot_bounds[slot], &bounds) < 2.0 * REACH)
        };
        let mut group: Vec<usize> =
            (0..pieces.len()).filter(|&it| it != index && is_near(pieces[it])).take(12).collect();
        group.insert(0, index);
        let (saved_sheet, saved_forms) = (self.sheet.clone(), forms.to_vec());
        let before = self.total(pieces, forms).0;
        for &member in &group {
            match pieces[member] {
                Piece::Link(_) => self.sketch_in(pieces[member], forms[member]),
                piece => self.slots_of(piece).into_iter().for_each(|slot| self.sheet.put(slot, None)),
            }
        }
        for &member in group.iter().chain(&group) {
            forms[member] = self.choose(pieces[member]).0;
        }
        if self.total(pieces, forms).0 >= before {
            self.sheet = saved_sheet;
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
            let Some(drawn) =
                self.sheet.slots[slot].filter(|_| self.sheet.is_thorough() || collisions.len() < REPORTED)
            else {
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
            let (line, label) = (self.sheet.thing(slot, false), self.sheet.thing(slot, true));
            drawn.line.into_iter().flat_map(|it| self.sheet.line_conflicts(slot, it)).for_each(|it| count(line, it));
            drawn.label.into_iter().flat_map(|it| self.sheet.label_conflicts(slot, it)).for_each(|it| count(label, it));
            if let (Some(edge), Some(rect)) = (self.problem.edges.get(slot), drawn.label) {
                let mut places =
                    options::label_places(self.problem, edge, drawn.route.angle, drawn.route.curve, self.loop_labels);
                let place = places.find(|it| (it.0, it.1) == (drawn.route.label_side, drawn.route.label_at));
                count(label, (label, self.sheet.own_label_cost(slot, &drawn, &rect) + place.map_or(0.0, |it| it.2)));
            }
        }
        (total, collisions)
    }

    fn finish(self, pieces: &[Piece], forms: &[Form], budget: usize) -> Routing {
        let (mut cost, others) = self.total(pieces, forms);
        let mut collisions = self.sheet.touching_states(REPORTED);
        cost += 2.0 * COLLISION * collisions.len() as f64;
        collisions.extend(others);
        collisions.truncate(REPORTED);
        let (edges, marks) = self.sheet.slots.split_at(self.problem.edges.len());
        Routing {
            routes: edges
                .iter()
                .flatten()
                .zip(&self.problem.edges)
                .map(|(drawn, edge)| drawn.route.into_route(edge.from == edge.to))
                .collect(),
            marks: marks.iter().map(|mark| mark.map(|drawn| drawn.route.angle)).collect(),
            bounds: self.sheet.bounds(),
            cost,
            collisions,
            work: budget - self.work,
        }
    }
}

fn sum_until(start: f64, mut conflicts: impl Iterator<Item = (Thing, f64)>, bound: f64) -> f64 {
    conflicts.try_fold(start, |sum, it| if sum < bound { Ok(sum + it.1) } else { Err(sum) }).unwrap_or_else(|sum| sum)
}
