//! Brings a drawing with edges and labels to rest. Choices of form and steps of force take turns.

use kurbo::{Affine, Rect};

use super::relax::{Conditions, drop_buried_waypoints, relax};
use crate::layout::graph::drawing::Drawing;
use crate::layout::graph::router::{Effort, Prices, Router};
use crate::layout::graph::{Candidate, TANGLED, entry, fit};

/// Which curves the edges try in each round. Exploring is the dearest part of routing, and a second time gains nothing;
/// in two rounds only labels and marks choose.
const ROUNDS: [Option<Effort>; 6] =
    [Some(Effort::Refine), Some(Effort::Explore), None, Some(Effort::Refine), None, Some(Effort::Refine)];
pub const STEPS_PER_ROUND: usize = 13;
/// Labels start at 40% of their size, and have all of it in round 3. Rows and columns are found from then on; sooner,
/// they make the drawing larger.
const FIRST_LABEL_SCALE: f64 = 0.4;
const GROWN_ROUND: usize = 3;
/// The tension and rigidity of edges, where a draft's are 1. Labels need more give than bare lines.
pub const TENSION: f64 = 0.6;
/// What crowding counts in the first round, when edges should dare to straighten. It rises to 1.
const FIRST_CROWDING: f64 = 0.15;
/// A drawing spreads out until it fills 80% of the page, or its clearances are 1.45 times the usual.
const FILL: f64 = 0.8;
const MOST_CLEARANCE: f64 = 1.45;
/// Swelling goes by these widths of a line's lane and of the margin around an obstacle, in points: generous ones in the
/// 4 swellings before the first round, and the bare need after.
const FIRST_SWELLINGS: usize = 4;
const GENEROUS: [f64; 2] = [8.0, 5.0];
pub const BARE: [f64; 2] = [6.0, 3.0];
/// One round narrows a drawing by at most 5% towards the shape of the page. More would add crossings.
const MOST_SQUEEZE: f64 = 0.95;
/// A drawing that is within 10% of fitting gets up to 2 further rounds.
const FITTING_ROUNDS: usize = 2;
const NEARLY_FITS: f64 = 0.9;

pub fn conditions(drawing: &Drawing, tension: f64) -> Conditions {
    Conditions {
        tension: tension * drawing.problem.slackness(),
        rigidity: TENSION,
        frame: drawing.frame(drawing.problem.page),
        entry_pull: entry::pull(drawing.problem, &drawing.centers()),
    }
}

/// Shrinks a tangled drawing that has grown past any readable size.
pub fn limit_size(drawing: &mut Drawing) {
    if drawing.planned_crossings.is_some_and(|crossings| crossings > TANGLED) {
        let shrinking = drawing.problem.longest_readable_side() / drawing.bounds().size().max_side();
        drawing.transform(Affine::scale(shrinking.min(1.0)));
    }
}

/// Narrows a free drawing where it exceeds the frame, and lets it out the other way.
fn squeeze(drawing: &mut Drawing, frame: Rect) {
    let bounds = drawing.bounds();
    let (across, down) = (frame.width() / bounds.width(), frame.height() / bounds.height());
    let narrowing = across.min(down).max(MOST_SQUEEZE);
    if narrowing < 1.0 && drawing.is_free() {
        let widening = across.max(down).clamp(1.0, 1.0 / narrowing);
        let (x, y) = if across < down { (narrowing, widening) } else { (widening, narrowing) };
        let center = bounds.center().to_vec2();
        let map = Affine::translate(center) * Affine::scale_non_uniform(x, y) * Affine::translate(-center);
        drawing.warp(|point| map * point);
    }
}

/// `crossing` is the price of a crossing in points of length.
pub fn settle(mut drawing: Drawing, crossing: f64) -> Drawing {
    drawing.trace_all();
    (0..FIRST_SWELLINGS).for_each(|_| _ = drawing.try_step(|drawing| drawing.swell(&drawing.demand(GENEROUS))));
    for (round, effort) in ROUNDS.into_iter().enumerate() {
        let progress = round as f64 / (ROUNDS.len() - 1) as f64;
        // The last rounds only bring it to rest.
        if round > 0 && round + 2 < ROUNDS.len() {
            drawing.try_step(|drawing| {
                drawing.swell(&drawing.demand(BARE));
                squeeze(drawing, drawing.frame(drawing.problem.page));
            });
        }
        limit_size(&mut drawing);
        drawing.label_scale =
            1.0 - (1.0 - FIRST_LABEL_SCALE) * GROWN_ROUND.saturating_sub(round) as f64 / GROWN_ROUND as f64;
        let spare = (FILL * drawing.problem.page.area() / drawing.bounds().area()).sqrt();
        drawing.clearance_scale = (drawing.clearance_scale * spare.sqrt()).clamp(1.0, MOST_CLEARANCE);
        if round >= GROWN_ROUND && drawing.is_free() {
            drawing.align();
        }
        choose_and_relax(&mut drawing, crossing, FIRST_CROWDING + (1.0 - FIRST_CROWDING) * progress * progress, effort);
    }
    drawing
}

/// Tries to bring a drawing that nearly fits its page within it.
pub fn press(drawing: &mut Drawing, mut best: Candidate, crossing: f64) -> Candidate {
    let page = drawing.problem.page;
    for _ in 0..FITTING_ROUNDS {
        if !(NEARLY_FITS..1.0).contains(&fit(best.audit.bounds.size(), page)) || drawing.bounds().area() > page.area() {
            break;
        }
        drawing.clearance_scale = (drawing.clearance_scale * MOST_SQUEEZE).max(1.0);
        drawing.try_step(|drawing| squeeze(drawing, drawing.frame(page)));
        choose_and_relax(drawing, crossing, 1.0, Some(Effort::Refine));
        best = best.or_better(drawing.audited());
    }
    best
}

/// One round: with an effort all edges choose their forms, with crowding counted at this rate, and then forces act.
pub fn choose_and_relax(drawing: &mut Drawing, crossing: f64, crowding: f64, effort: Option<Effort>) {
    let conditions = conditions(drawing, TENSION);
    drawing.try_step(drop_buried_waypoints);
    Router::new(drawing, Prices::among_forces(crossing, crowding, conditions.frame))
        .improve(effort.unwrap_or(Effort::Refine), |_| effort.is_some());
    drawing.step_around_crossings(|drawing| _ = relax(drawing, conditions, STEPS_PER_ROUND));
}
