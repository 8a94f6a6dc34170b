//! Simple placements to start from, and the way from any placement onto the lattice.

use std::collections::HashSet;

use kurbo::{Point, Vec2};

use super::SLIGHT;
use super::sketch::{FLIP_X, SWAP_AXES, WAYS, reflect};
use crate::layout::geometry::{heading, unit};
use crate::layout::graph::skeleton::{Skeleton, TIGHT_GAP, divide, multiply};

/// The finenesses of the lattice, in steps.
pub const WHOLE_STEP: f64 = 1.0;
pub const HALF_STEP: f64 = 0.5;
pub const QUARTER_STEP: f64 = 0.25;

/// The share of its need that a link may do with, so that one that only just needs more than a step does not get two.
const TIGHT_LINK: f64 = 0.98;
/// The same on a line, as a share of its quarter steps.
const LINE_SLACK: f64 = 0.1;
/// A ring is this much larger than it has to be, and a spread placement this much, so that rounding cannot crowd them.
const RING_SLACK: f64 = 1.02;
const SPREAD_SLACK: f64 = 1.08;
/// The share of the gap that each of two neighbours claims.
const CLAIMED_GAP: f64 = 0.46;

/// The sites depth-first from the initial state, so that a chain or a cycle keeps its order.
fn depth_first(skeleton: &Skeleton) -> Vec<usize> {
    let mut rank = vec![0; skeleton.len()];
    skeleton.order.iter().enumerate().for_each(|(place, &site)| rank[site] = place);
    let (mut order, mut seen, mut stack) = (Vec::new(), vec![false; skeleton.len()], vec![skeleton.order[0]]);
    while let Some(site) = stack.pop() {
        if !std::mem::replace(&mut seen[site], true) {
            order.push(site);
            let from = stack.len();
            stack.extend(skeleton.neighbours[site].iter().filter(|&&next| !seen[next]));
            stack[from..].sort_by_key(|&next| std::cmp::Reverse(rank[next]));
        }
    }
    order
}

fn in_order(skeleton: &Skeleton, mut place: impl FnMut(usize) -> Point) -> Vec<Point> {
    let mut at = vec![Point::ZERO; skeleton.len()];
    depth_first(skeleton).into_iter().enumerate().for_each(|(rank, site)| at[site] = place(rank));
    at
}

/// The step that keeps any two states apart, and leaves any link between neighbours room for its labels.
pub fn roomy_step(skeleton: &Skeleton) -> Vec2 {
    let sizes = skeleton.sites.iter().map(|site| site.half * 2.0 + skeleton.gap * TIGHT_GAP);
    let needs = skeleton.links.iter().map(|link| link.need * TIGHT_LINK);
    sizes.chain(needs).fold(Vec2::splat(1.0), |most, it| Vec2::new(most.x.max(it.x), most.y.max(it.y)))
}

pub fn line(skeleton: &Skeleton) -> Vec<Point> {
    let order = depth_first(skeleton);
    let along = |vector: Vec2| vector.dot(skeleton.flow).abs();
    let mut position = 0.0;
    in_order(skeleton, |rank| {
        if let Some(previous) = rank.checked_sub(1).map(|rank| order[rank]) {
            let (site, sites) = (order[rank], &skeleton.sites);
            let links = sites[site].links.iter().map(|&link| &skeleton.links[link]);
            let needs = links.filter(|link| link.other(site) == previous).map(|link| along(link.need));
            let step = needs.fold(along(sites[site].half + sites[previous].half + skeleton.gap), f64::max);
            position += ((step / QUARTER_STEP - LINE_SLACK).ceil() * QUARTER_STEP).max(1.0);
        }
        skeleton.along_flow(position, 0.0)
    })
}

/// A regular polygon in points, whatever the pitch; the initial state is where the flow enters.
pub fn ring(skeleton: &Skeleton) -> Vec<Point> {
    let (count, step) = (skeleton.len().max(2) as f64, multiply(roomy_step(skeleton), skeleton.pitch));
    let radius = RING_SLACK * step.x.max(step.y) / (2.0 * libm::sin(std::f64::consts::PI / count));
    in_order(skeleton, |rank| {
        let angle = heading(-skeleton.flow) - 360.0 * rank as f64 / count;
        divide(unit(angle) * radius, skeleton.pitch).to_point()
    })
}

/// Rows that run to and fro.
pub fn grid(skeleton: &Skeleton) -> Vec<Point> {
    let width = (skeleton.len() as f64).sqrt().ceil() as usize;
    in_order(skeleton, |rank| {
        let (row, column) = (rank / width, rank % width);
        skeleton.along_flow((if row % 2 == 0 { column } else { width - 1 - column }) as f64, row as f64)
    })
}

/// One layer for each distance from the initial state.
pub fn layers(skeleton: &Skeleton) -> Vec<Point> {
    let mut at = vec![Point::ZERO; skeleton.len()];
    let mut order = skeleton.order.clone();
    order.sort_by_key(|&site| skeleton.depth[site]);
    for layer in order.chunk_by(|&a, &b| skeleton.depth[a] == skeleton.depth[b]) {
        for (place, &site) in layer.iter().enumerate() {
            at[site] = skeleton.along_flow(skeleton.depth[site] as f64, place as f64 - (layer.len() - 1) as f64 / 2.0);
        }
    }
    at
}

/// The placement with every link one step along an axis, if `at` is near one in which rows and columns close up, as
/// those of a grid do.
pub fn squared(skeleton: &Skeleton, at: &[Point]) -> Option<Vec<Point>> {
    let chords = skeleton.links.iter().map(|link| at[link.ends[1]] - at[link.ends[0]]);
    // Four times the angle is the same for all four directions of a grid.
    let tilt = heading(chords.map(|chord| unit(4.0 * heading(chord))).sum()) / 4.0;
    let mut squared = vec![None; at.len()];
    squared[skeleton.order[0]] = Some(Point::ZERO);
    for &site in &skeleton.order {
        let own = squared[site]?;
        for &other in &skeleton.neighbours[site] {
            let place = own + unit(((heading(at[other] - at[site]) - tilt) / 90.0).round() * 90.0).round();
            if *squared[other].get_or_insert(place) != place {
                return None;
            }
        }
    }
    let squared: Vec<Point> = squared.into_iter().collect::<Option<_>>()?;
    let distinct: HashSet<(i64, i64)> = squared.iter().map(|point| (point.x as i64, point.y as i64)).collect();
    // A chain would be one long row, where folding it suits a page better.
    (distinct.len() == at.len() && !skeleton.is_thin()).then(|| {
        let first = squared[skeleton.order[0]].to_vec2();
        let middle = squared.iter().map(|point| point.to_vec2() - first).sum::<Vec2>();
        squared.into_iter().map(|point| Point::new(point.x * middle.x.signum(), point.y * middle.y.signum())).collect()
    })
}

/// Turns and shifts a placement to lie nearest the fixed sites, and then puts those exactly in place.
pub fn align(skeleton: &Skeleton, at: &mut [Point]) {
    let fixed: Vec<(usize, Point)> =
        skeleton.sites.iter().enumerate().filter_map(|(it, site)| Some((it, site.fixed?))).collect();
    if fixed.is_empty() {
        return;
    }
    let fit = |way: u8| {
        let offsets = || fixed.iter().map(|&(site, target)| target - reflect(at[site], way));
        let shift = offsets().sum::<Vec2>() / fixed.len() as f64;
        (offsets().map(|offset| (offset - shift).hypot2()).sum::<f64>(), way, shift)
    };
    let better = |best @ (least, ..): (f64, u8, Vec2), next @ (error, ..): (f64, u8, Vec2)| {
        if error < least - 1e-9 { next } else { best }
    };
    let (_, way, shift) = (1..WAYS).map(fit).fold(fit(0), better);
    at.iter_mut().for_each(|point| *point = reflect(*point, way) + shift);
    fixed.into_iter().for_each(|(site, target)| at[site] = target);
}

/// Moves each free site to the nearest lattice point where it touches none placed before it, from the middle out.
pub fn settle(skeleton: &Skeleton, mut at: Vec<Point>, step: f64) -> Vec<Point> {
    align(skeleton, &mut at);
    // Cells are half a unit wide, and are only ever looked up, so the set's order does not matter.
    let mut taken: HashSet<(i64, i64)> = HashSet::new();
    let cells = |site: usize, center: Point| {
        let half = skeleton.sites[site].half + skeleton.gap * CLAIMED_GAP;
        let span = |center: f64, half: f64| {
            ((center - half) * 2.0 + SLIGHT).floor() as i64..((center + half) * 2.0 - SLIGHT).ceil() as i64
        };
        let rows = span(center.y, half.y);
        span(center.x, half.x).flat_map(move |x| rows.clone().map(move |y| (x, y)))
    };
    let middle = (at.iter().map(|point| point.to_vec2()).sum::<Vec2>() / at.len() as f64).to_point();
    let mut order = skeleton.order.clone();
    let urgency = |site: usize| if skeleton.sites[site].fixed.is_some() { -1.0 } else { at[site].distance(middle) };
    order.sort_by(|&a, &b| urgency(a).total_cmp(&urgency(b)));
    for site in order {
        if skeleton.sites[site].fixed.is_none() {
            let wanted = at[site];
            let home = (wanted.to_vec2() / step).round();
            let nearest_at = |radius: i64| {
                let side = (-radius..=radius).map(move |offset| Point::new(radius as f64, offset as f64));
                let ring =
                    side.flat_map(|point| [0, FLIP_X, SWAP_AXES, SWAP_AXES | FLIP_X].map(|way| reflect(point, way)));
                let points = ring.map(|offset| ((home + offset.to_vec2()) * step).to_point());
                let free = points.filter(|&point| cells(site, point).all(|cell| !taken.contains(&cell)));
                free.min_by(|a, b| a.distance_squared(wanted).total_cmp(&b.distance_squared(wanted)))
            };
            at[site] = (0..).find_map(nearest_at).unwrap_or(wanted);
        }
        taken.extend(cells(site, at[site]));
    }
    at
}

/// Scales a placement until its two closest sites are far enough apart, but by no more than `most`.
/// Gives whether that was enough.
pub fn spread(skeleton: &Skeleton, at: &mut [Point], most: f64) -> bool {
    let pairs = (0..at.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let closest = pairs.map(|(a, b)| skeleton.separation(a, b, at[a] - at[b])).fold(f64::INFINITY, f64::min);
    let needed = (SPREAD_SLACK / closest).max(f64::MIN_POSITIVE);
    at.iter_mut().for_each(|point| *point = (point.to_vec2() * needed.min(most)).to_point());
    needed <= most
}
