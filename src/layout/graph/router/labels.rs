//! The place of a label along its edge.

use kurbo::{Point, Rect};

use super::{Cost, Router};
use crate::hints::LabelSide;
use crate::layout::geometry::{GAP_MARGIN, left_normal};
use crate::layout::graph::clearance::{LINE_TO_BOX, Obstacle};
use crate::layout::graph::drawing::{DrawnEdge, left_of, rounded};
use crate::layout::graph::grid::overlap;
use crate::layout::graph::{Element, audit};

/// Places are tried 4 pt apart or more, and at most 8 to either side of the middle.
const STEP: f64 = 4.0;
const MOST_STEPS: usize = 8;
/// For a label at the very end of its edge, where it is less plain which edge it belongs to. On a loop the eye notices
/// three times sooner.
const OFF_CENTER: f64 = 14.0;
/// For a label beside its edge where the style asks for a gap, or the reverse; and for one on the inside of a curve.
/// Where no force will make room, stepping beside the edge costs less than bending that.
const OTHER_SIDE: f64 = 30.0;
const STEPPING_ASIDE: f64 = 12.0;
const INSIDE: f64 = 6.0;
/// A gap that hides more of its edge than is shown, and more than 20 pt, swallows the edge.
const HARMLESS_GAP: f64 = 20.0;

/// A label's side, and how far along its edge it is.
pub type Place = (LabelSide, f64);

/// The places along an edge to try: the `given` one; or the present one, and then from the middle out.
fn places_along(edge: &DrawnEdge, given: Option<f64>) -> impl Iterator<Item = f64> + use<> {
    let (length, all) = (edge.length, ((edge.length / 2.0 / STEP) as usize).clamp(1, MOST_STEPS));
    let steps = if edge.is_loop() { all / 3 } else { all - 1 };
    let offsets = (1..=steps).flat_map(move |step| [-0.5, 0.5].map(|way| way * step as f64 / all as f64));
    let others = [0.0].into_iter().chain(offsets).map(move |offset| rounded(0.5 + offset, length));
    [given.unwrap_or(edge.label_at)].into_iter().chain(others.filter(move |_| given.is_none()))
}

impl Router<'_, '_> {
    /// What a side costs by itself, or `None` if the label cannot stand there.
    fn price_of_side(&self, edge: &DrawnEdge, (side, at): Place, bulge: f64) -> Option<f64> {
        let problem = self.drawing.problem;
        let own = &problem.edges[edge.index];
        if edge.is_loop() || own.hints.label_side.is_some() {
            return (side == edge.label_side).then_some(0.0);
        }
        let price = if self.costs.prices.is_final && !problem.labels_beside { STEPPING_ASIDE } else { OTHER_SIDE };
        let against_style = if (side == LabelSide::Gap) == problem.labels_beside { price } else { 0.0 };
        if side == LabelSide::Gap {
            return own.allows_gap(|| edge.curve.tangent(at)).then_some(against_style);
        }
        let (piece, at) = edge.curve.locate(at);
        let way = if side == LabelSide::Left { 1.0 } else { -1.0 };
        let aside = left_normal(&edge.curve.pieces[piece], at) * way;
        // A tie goes to the label above its edge, or on an upright edge to the left.
        let tie = if aside.y + aside.x / 8.0 > 0.0 { 0.3 } else { 0.0 };
        Some(against_style + tie + if bulge * way < -1.0 { INSIDE } else { 0.0 })
    }

    /// A label beside its edge must not be cut by it. One in a gap must leave the tip whole, and enough of the line.
    fn cost_on_own_edge(&self, edge: &DrawnEdge, label: &Obstacle) -> f64 {
        let collision = self.costs.prices.collision + 2.0 * OTHER_SIDE;
        if label.is_beside {
            let within = label.solid.bounds().inset(LINE_TO_BOX.touching);
            let is_cut = edge.segments.iter().any(|segment| {
                overlap(segment.bounds(), within)
                    && label.solid.gap_to_segment(segment).width < LINE_TO_BOX.touching / 2.0
            });
            return if is_cut { collision } else { 0.0 };
        }
        if !self.costs.prices.is_final {
            return 0.0;
        }
        let [tail, tip] = [edge.curve.start(), edge.curve.end()];
        let shown = label.solid.distance_to(tail) + label.solid.distance_to(tip) - 2.0 * GAP_MARGIN;
        let swallows = !edge.is_loop() && tail.distance(tip) - shown > shown.max(HARMLESS_GAP);
        if audit::hides_tip(self.drawing.problem, &label.solid, tip) {
            collision
        } else if swallows {
            2.0 * OTHER_SIDE
        } else {
            0.0
        }
    }

    /// Moves a label to its best place and shows it, unless every place costs more than `bound`.
    pub fn place_label(&mut self, index: usize, bound: f64) -> Cost {
        let (drawing, edge, prices) = (&*self.drawing, &self.drawing.edges[index], self.costs.prices);
        // Forces can make room for a line, but a label should step aside at once.
        let urgency = (1.0 / prices.crowding).max(1.0);
        let bulge = (edge.curve.eval(0.5) - edge.curve.start()).dot(left_of(drawing.ends_of(edge)));
        let (present, mut best, mut least) = ((edge.label_side, edge.label_at), None, bound);
        for (rank, at) in places_along(edge, drawing.problem.edges[index].hints.label_at).enumerate() {
            let off_center = OFF_CENTER * (2.0 * at - 1.0).abs() * if edge.is_loop() { 3.0 } else { 1.0 };
            if rank > 0 && off_center >= least {
                break;
            }
            for place in [LabelSide::Gap, LabelSide::Left, LabelSide::Right].map(|side| (side, at)) {
                let is_repeat = rank > 0 && at == present.1;
                let Some(price) = self.price_of_side(edge, place, bulge).filter(|_| !is_repeat) else { continue };
                let own = price + off_center - if place == present { prices.inertia.min(INSIDE) } else { 0.0 };
                if own >= least {
                    continue;
                }
                let label = drawing.problem.edges[index].label_obstacle(index, &edge.curve, place, drawing.label_scale);
                let Rect { x0, y0, x1, y1 } = label.solid.bounds();
                let outside =
                    if prices.is_final { prices.outside_frame([(x0, y0), (x1, y1)].map(Point::from)) } else { 0.0 };
                let own = own + outside + self.cost_on_own_edge(edge, &label);
                let cost =
                    Cost { own, shared: urgency * self.costs.of_obstacle(drawing, &label, (least - own) / urgency) };
                if cost.total() < least {
                    (least, best) = (cost.total(), Some((place, cost)));
                }
            }
        }
        let Some((place, cost)) = best else { return Cost::INFINITE };
        let edge = &mut self.drawing.edges[index];
        (edge.label_side, edge.label_at) = place;
        if place != present || !self.drawing.is_shown(Element::Label(index)) {
            self.drawing.show_label(index);
        }
        cost
    }
}
