//! Free curves for an edge: arcs of any bulge, and splines through waypoints.

use fastrand::Rng;

use super::Router;
use super::cost::THROUGH_STATE;
use crate::layout::graph::drawing::{DrawnEdge, Form, evenly_along, left_of, widest_bulge};

// Costs, in points of an edge's length.
/// A straight edge is the first choice, a single arc the second, and each waypoint costs half an arc more.
const ARC: f64 = 14.0;
const SPLINE: f64 = 38.0;
/// For each radian that an edge turns one way and then back, which reads as meandering.
const WINDING: f64 = 70.0;
/// An edge's resistance to bending, in points squared. Under tension it rounds a corner over about 40 pt, the root of this.
pub const RIGIDITY: f64 = 1600.0;
/// A line that is up to 7 pt deep in a state, half its radius, is not yet behind any edge, and forces can push it out.
const RECOVERABLE_DEPTH: f64 = 7.0;

/// The bulges that are tried, as shares of the distance between the states. Those too wide for an arc go through a
/// waypoint; a half is a semicircle.
const BULGES: [f64; 8] = [0.04, 0.08, 0.13, 0.19, 0.26, 0.34, 0.42, 0.55];
/// A random search tries 16 arcs, and 16 curves through two waypoints.
const RANDOM_TRIES: usize = 16;

/// Which forms an edge tries.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Plainer ones near its present course.
    Refine,
    /// Also arcs to either side.
    Explore,
    /// Also random curves, with this seed.
    Random(usize),
}

fn price_of_form(form: &Form) -> f64 {
    match form {
        Form::Straight | Form::Exact(_) => 0.0,
        Form::Arc(_) => ARC,
        Form::Spline(waypoints) | Form::Polyline(waypoints) => SPLINE + ARC / 2.0 * waypoints.len() as f64,
    }
}

impl Router<'_, '_> {
    fn curves_for(&self, edge: &DrawnEdge, effort: Effort) -> Vec<Form> {
        let ends @ [from, to] = self.drawing.ends_of(edge);
        let (left, chord, middle) = (left_of(ends), from.center.distance(to.center), from.center.midpoint(to.center));
        let arc = |bulge: f64| (bulge.abs() <= widest_bulge(ends)).then_some(Form::Arc(bulge));
        let (mut forms, present) = (vec![edge.plainest_form()], edge.form.waypoints().len());
        let mut counts = vec![2];
        if present > 0 {
            let bulge = (edge.curve.eval(0.5) - middle).dot(left);
            forms.extend([1.0, 0.85, 1.15].into_iter().filter_map(|share| arc(share * bulge)));
            counts.extend(
                [1, 3, present / 2, present - 1, present + 1].iter().filter(|count| (1..=present + 1).contains(count)),
            );
            counts.sort_unstable();
            counts.dedup();
        }
        if edge.form != Form::Straight {
            let line = self.drawing.line_between_centers(edge);
            forms.extend(counts.into_iter().map(|count| Form::Spline(evenly_along(&line, count))));
        }
        let both_ways = |shares: &'static [f64]| shares.iter().flat_map(move |share| [share * chord, -share * chord]);
        match effort {
            Effort::Random(seed) => {
                let mut random = Rng::with_seed((seed * self.drawing.edges.len() + edge.index) as u64);
                let mut bulge = || (random.f64() - random.f64()) * chord / 3.0;
                forms.extend((0..RANDOM_TRIES).filter_map(|_| arc(bulge())));
                let mut waypoint = |share: f64| from.center.lerp(to.center, share) + left * bulge();
                forms.extend((0..RANDOM_TRIES).map(|_| Form::Spline(vec![waypoint(1.0 / 3.0), waypoint(2.0 / 3.0)])));
            }
            Effort::Explore => {
                forms.extend(
                    both_ways(&BULGES)
                        .map(|bulge| arc(bulge).unwrap_or_else(|| Form::Spline(vec![middle + left * bulge]))),
                );
            }
            Effort::Refine if edge.form == Form::Straight => forms.extend(both_ways(&BULGES[..2]).filter_map(arc)),
            Effort::Refine => {}
        }
        forms
    }

    /// The length from centre to centre, the bending and the form.
    fn own_cost(&self, edge: &DrawnEdge) -> f64 {
        let [from, to] = self.drawing.ends_of(edge);
        let length = edge.length + from.center.distance(edge.curve.start()) + to.center.distance(edge.curve.end());
        if edge.form == Form::Straight {
            return length;
        }
        let (mut leftwards, mut rightwards, mut squares) = (0.0, 0.0, 0.0);
        for pair in edge.segments.windows(2) {
            let [before, after] = [pair[0].direction(), pair[1].direction()];
            let turn = (after - before).hypot();
            squares += turn * turn;
            *(if before.cross(after) > 0.0 { &mut rightwards } else { &mut leftwards }) += turn;
        }
        length
            + price_of_form(&edge.form)
            + RIGIDITY / 2.0 * squares / edge.spacing().max(self.drawing.step)
            + WINDING * f64::min(leftwards, rightwards)
            + self.costs.prices.outside_frame(edge.line.iter().copied())
    }

    /// Lets an edge leave its exact course for the best curve that these efforts find.
    pub fn free_curve(&mut self, index: usize, efforts: [Effort; 2]) {
        if let Form::Exact(course) = &self.drawing.edges[index].form
            && !self.drawing.problem.edges[index].has_given_course()
        {
            let form = Form::flexible(course, self.drawing.ends_of(&self.drawing.edges[index]));
            self.drawing.hide(index);
            self.drawing.set_form(index, form);
            self.drawing.show_line(index);
            self.drawing.show_label(index);
        }
        efforts.into_iter().for_each(|effort| self.improve_curve(index, effort));
    }

    /// Gives an edge the best of the curves that this effort tries, unless its author has given its course.
    pub fn improve_curve(&mut self, index: usize, effort: Effort) {
        let (drawing, present, prices) = (&*self.drawing, &self.drawing.edges[index], self.costs.prices);
        if drawing.problem.edges[index].has_given_course() {
            return;
        }
        let depth = (prices.crowding <= 1.0).then_some(RECOVERABLE_DEPTH);
        let mut least =
            self.own_cost(present) + self.costs.of_line(drawing, present, depth, f64::INFINITY) - prices.inertia;
        // A random search also trades one collision for another, which the edge that is hit next may be able to mend.
        if matches!(effort, Effort::Random(_)) && least > THROUGH_STATE {
            least += THROUGH_STATE / 2.0;
        }
        let [from, to] = drawing.ends_of(present).map(|body| body.center);
        let (mut trial, mut best) = (DrawnEdge::new(index, present.ends, Form::Straight), None);
        for form in self.curves_for(present, effort) {
            if from.distance(to) + price_of_form(&form) >= least || form == present.form {
                continue;
            }
            trial.form = form;
            drawing.trace(&mut trial);
            let own = self.own_cost(&trial);
            let cost = if own < least { own + self.costs.of_line(drawing, &trial, None, least - own) } else { own };
            if cost < least {
                (least, best) = (cost, Some(trial.form.clone()));
            }
        }
        if let Some(form) = best {
            self.drawing.hide(index);
            self.drawing.set_form(index, form);
            self.drawing.show_line(index);
            self.place_label(index, f64::INFINITY);
        }
    }
}
