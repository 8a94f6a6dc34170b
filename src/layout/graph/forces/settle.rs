//! Brings a web with edges and labels to rest. Choices of form and steps of force take turns.

use kurbo::{Affine, Rect};

use super::choose::{Chooser, Effort, Prices};
use super::relax::{Conditions, relax};
use super::web::Web;
use crate::layout::graph::{Candidate, entry, fit};

const ROUNDS: usize = 7;
pub const STEPS_PER_ROUND: usize = 20;
/// Forms unlike the present ones are tried in every so many rounds. It is the dearest part of choosing.
const EXPLORING_PERIOD: usize = 3;
/// Rows and columns are found once the labels have their full size. Sooner, they make the drawing larger.
const FIRST_ALIGNING_ROUND: usize = 3;
/// The pull and the stiffness of wires, where a draft's are 1. Labels need more give than bare lines.
pub const TENSION: f64 = 0.6;
const RIGIDITY: f64 = 0.6;
/// Labels start at this share of their size, and gain `LABEL_GROWTH` in each round.
const FIRST_LABEL_SIZE: f64 = 0.4;
const LABEL_GROWTH: f64 = 0.2;
/// What crowding counts in the first round, when wires should dare to straighten. It rises to 1.
const FIRST_CROWDING: f64 = 0.15;
/// A drawing spreads out until it fills this share of the page, or its distances are `MOST_COMFORT` times the least.
const FILL: f64 = 0.8;
const MOST_COMFORT: f64 = 1.45;
/// Swelling goes by these widths of a line's lane and of the margin around a solid, in points: generous ones while
/// labels are still to find their places, and the bare need after.
const FIRST_SWELLINGS: usize = 4;
const GENEROUS: [f64; 2] = [8.0, 5.0];
pub const BARE: [f64; 2] = [6.0, 3.0];
/// The most by which one round presses a drawing towards the shape of the page.
const MOST_SQUEEZE: f64 = 0.94;
/// The further rounds that a drawing gets if it is within this share of fitting.
const FITTING_ROUNDS: usize = 3;
const NEARLY_FITS: f64 = 0.9;

pub fn conditions(web: &Web, tension: f64) -> Conditions {
    Conditions {
        tension: tension * web.problem.slackness(),
        rigidity: RIGIDITY,
        frame: web.frame(web.problem.page),
        entry_pull: entry::pull(web.problem, &web.centers()),
    }
}

/// Narrows a free drawing where it passes the frame, and lets it out the other way.
fn squeeze(web: &mut Web, frame: Rect) {
    let bounds = web.bounds();
    let (across, down) = (frame.width() / bounds.width(), frame.height() / bounds.height());
    let narrowing = across.min(down).max(MOST_SQUEEZE);
    if narrowing < 1.0 && web.is_free() {
        let widening = across.max(down).clamp(1.0, 1.0 / narrowing);
        let (x, y) = if across < down { (narrowing, widening) } else { (widening, narrowing) };
        let center = bounds.center().to_vec2();
        web.transform(Affine::translate(center) * Affine::scale_non_uniform(x, y) * Affine::translate(-center));
    }
}

/// `crossing` is the price of a crossing in points of length.
pub fn settle(mut web: Web, crossing: f64) -> Web {
    web.trace_all();
    (0..FIRST_SWELLINGS).for_each(|_| web.swell(&web.demand(GENEROUS)));
    for round in 0..ROUNDS {
        let progress = round as f64 / (ROUNDS - 1) as f64;
        // The last rounds only bring elements to rest.
        if round > 0 && round + 2 < ROUNDS {
            web.swell(&web.demand(BARE));
            let frame = web.frame(web.problem.page);
            squeeze(&mut web, frame);
        }
        web.limit_size();
        web.label_growth = (FIRST_LABEL_SIZE + LABEL_GROWTH * round as f64).min(1.0);
        let spare = (FILL * web.problem.page.area() / web.bounds().area()).sqrt();
        web.comfort = (web.comfort * spare.sqrt()).clamp(1.0, MOST_COMFORT);
        if round >= FIRST_ALIGNING_ROUND && web.is_free() {
            web.align();
        }
        let effort = if round % EXPLORING_PERIOD == 1 { Effort::Explore } else { Effort::Refine };
        choose_and_relax(&mut web, crossing, FIRST_CROWDING + (1.0 - FIRST_CROWDING) * progress * progress, effort);
    }
    web
}

/// Tries to bring a drawing that nearly fits its page within it.
pub fn press(web: &mut Web, mut best: Candidate, crossing: f64) -> Candidate {
    let page = web.problem.page;
    for _ in 0..FITTING_ROUNDS {
        if !(NEARLY_FITS..1.0).contains(&fit(best.audit.bounds.size(), page)) || web.bounds().area() > page.area() {
            break;
        }
        web.comfort = (web.comfort * MOST_SQUEEZE).max(1.0);
        squeeze(web, web.frame(page));
        choose_and_relax(web, crossing, 1.0, Effort::Refine);
        best = best.or_better(web.judged());
    }
    best
}

/// One round: all wires choose their forms, with crowding counted at this rate, and then forces act.
pub fn choose_and_relax(web: &mut Web, crossing: f64, crowding: f64, effort: Effort) {
    let conditions = conditions(web, TENSION);
    Chooser::new(web, Prices { crossing, crowding, effort, frame: conditions.frame }).choose_among(|_| true);
    relax(web, conditions, STEPS_PER_ROUND);
}
