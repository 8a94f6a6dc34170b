//! A placement on the lattice with a rough bend for each link, and what it costs. The cost of a part can be had
//! without the rest, which is what makes a move cheap to try.

use kurbo::{Point, Rect, Vec2};

use super::CROSSING;
use super::skeleton::{Skeleton, divide, multiply};
use crate::layout::geometry::{BEND_REACH, bounds_of, gap, offset_from_segment, segments_cross};

/// The bends that a sketch can give a link, in degrees, with their sines and cosines.
const BENDS: [(f64, f64, f64); 4] = [(0.0, 0.0, 1.0), (25.0, 0.423, 0.906), (45.0, 0.707, 0.707), (75.0, 0.966, 0.259)];
pub const BEND_STEPS: [i8; 7] = [0, 1, -1, 2, -2, 3, -3];
/// How far to each side the two arcs of a pair reach, as an angle at their ends and as a distance in points.
const PAIR_SPREAD: f64 = 19.0;
const PAIR_WIDTH: f64 = 9.0;

pub fn bend_cost(degrees: f64) -> f64 {
    if degrees == 0.0 { 0.0 } else { 0.9 + (degrees / 62.0) * (degrees / 62.0) }
}

/// A link as a line from border to border.
#[derive(Clone, Copy, Default)]
pub struct Trace {
    points: [Point; 5],
    count: usize,
    bounds: Rect,
    /// The angle at which it leaves each end.
    headings: [f64; 2],
    cost: f64,
}

#[derive(Clone)]
pub struct Sketch<'a> {
    pub skeleton: &'a Skeleton,
    pub at: Vec<Point>,
    /// Signed indices into `BENDS`, positive to the left.
    pub bends: Vec<i8>,
    pub traces: Vec<Trace>,
    /// Off the lattice, no slope is better than another.
    pub on_lattice: bool,
}

/// The sites and links that a move changes, and the sites at the ends of those links.
#[derive(Default)]
pub struct Part {
    pub sites: Vec<usize>,
    pub links: Vec<usize>,
    corners: Vec<usize>,
    has_site: Vec<bool>,
    has_link: Vec<bool>,
}

impl Part {
    pub fn select(&mut self, skeleton: &Skeleton, sites: &[usize], link: Option<usize>) {
        self.has_site.clear();
        self.has_site.resize(skeleton.len(), false);
        self.has_link.clear();
        self.has_link.resize(skeleton.links.len(), false);
        self.sites.clear();
        self.sites.extend(sites.iter().filter(|&&site| !std::mem::replace(&mut self.has_site[site], true)));
        let links = sites.iter().flat_map(|&site| &skeleton.sites[site].links).copied().chain(link);
        self.links.clear();
        self.links.extend(links.filter(|&link| !std::mem::replace(&mut self.has_link[link], true)));
        self.corners.clear();
        self.corners.extend(self.links.iter().flat_map(|&link| skeleton.links[link].ends));
        self.corners.sort_unstable();
        self.corners.dedup();
    }
}

/// An angle in degrees within a quarter of one, from a rational approximation that is quick and the same everywhere.
fn rough_heading(vector: Vec2) -> f64 {
    let (x, y) = (vector.x.abs(), vector.y.abs());
    let ratio = x.min(y) / x.max(y).max(1e-9);
    let octant = ratio * (45.0 + 15.64 * (1.0 - ratio));
    let quadrant = if y > x { 90.0 - octant } else { octant };
    let half = if vector.x < 0.0 { 180.0 - quadrant } else { quadrant };
    if vector.y > 0.0 { 360.0 - half } else { half }
}

fn wrap_angle(angle: f64) -> f64 {
    if angle < 0.0 {
        angle + 360.0
    } else if angle >= 360.0 {
        angle - 360.0
    } else {
        angle
    }
}

/// 0 when `value` reaches `wanted`, and 1 when it is `scale` short of it.
fn shortfall(value: f64, wanted: f64, scale: f64) -> f64 {
    let missing = (wanted - value).max(0.0) / scale;
    missing * missing
}

impl<'a> Sketch<'a> {
    pub fn new(skeleton: &'a Skeleton, at: Vec<Point>, on_lattice: bool) -> Self {
        let nearest = |degrees: f64| {
            let step = BENDS.iter().rposition(|bend| bend.0 <= degrees.abs() + 12.0).unwrap_or(0) as i8;
            if degrees < 0.0 { -step } else { step }
        };
        let bends = skeleton.links.iter().map(|link| link.fixed_bend.map_or(0, nearest)).collect();
        let mut sketch = Self { skeleton, at, bends, traces: vec![Trace::default(); skeleton.links.len()], on_lattice };
        sketch.retrace_all();
        sketch
    }

    pub fn bend_degrees(&self, link: usize) -> f64 {
        BENDS[self.bends[link].unsigned_abs() as usize].0 * f64::from(self.bends[link].signum())
    }

    pub fn retrace_all(&mut self) {
        (0..self.traces.len()).for_each(|link| self.retrace(link));
    }

    pub fn retrace(&mut self, link: usize) {
        const RADIUS: f64 = 0.2;
        let [start, end] = self.skeleton.links[link].ends.map(|end| self.at[end]);
        let (chord, bend) = (end - start, self.bend_degrees(link));
        let length = chord.hypot().max(1e-6);
        let ahead = chord / length;
        let mut points = [start + ahead * RADIUS, end - ahead * RADIUS, end, end, end];
        if bend != 0.0 {
            let (_, sin, cos) = BENDS[self.bends[link].unsigned_abs() as usize];
            let (left, inner) = (-ahead.turn_90() * bend.signum(), length - 2.0 * RADIUS * cos);
            let reach = BEND_REACH * inner;
            // The cubic of `Body::edge_to` at 0, 1/5 and 1/2, as distances along and across the chord.
            let ends = [
                (RADIUS * cos, RADIUS * sin),
                (RADIUS * cos + 0.104 * inner + 0.288 * reach * cos, (RADIUS + 0.48 * reach) * sin),
            ];
            for (slot, (along, across)) in ends.into_iter().enumerate() {
                points[slot] = start + ahead * along + left * across;
                points[4 - slot] = end - ahead * along + left * across;
            }
            points[2] = start.midpoint(end) + left * (RADIUS + 0.75 * reach) * sin;
        }
        let count = if bend == 0.0 { 2 } else { 5 };
        let heading = rough_heading(multiply(chord, self.skeleton.pitch));
        self.traces[link] = Trace {
            points,
            count,
            bounds: bounds_of(points[..count].iter().copied()),
            headings: [wrap_angle(heading + bend), wrap_angle(wrap_angle(heading + 180.0) - bend)],
            cost: self.link_cost(link, chord, length),
        };
    }

    /// Length, slope and direction.
    fn link_cost(&self, index: usize, chord: Vec2, length: f64) -> f64 {
        let (skeleton, link) = (self.skeleton, &self.skeleton.links[index]);
        let room = divide(chord, link.need).hypot();
        let too_short = if room < 0.97 { 1.0 + 9.0 * (1.0 - room) } else { 0.0 };
        let excess = (length.min(room) - 1.0).max(0.0);
        let (short, long) = (chord.x.abs().min(chord.y.abs()), chord.x.abs().max(chord.y.abs()));
        let slope = match short / long.max(1e-6) {
            _ if !self.on_lattice => 0.25,
            ratio if ratio < 0.01 => 0.0,
            ratio if ratio > 0.99 => 0.12,
            ratio if (ratio - 0.5).abs() < 0.01 => 0.36,
            _ => 0.75,
        };
        let (along, across) = (chord.dot(skeleton.flow), chord.dot(skeleton.along_flow(0.0, 1.0).to_vec2()));
        let backwards =
            if along * link.progress < -0.01 { if skeleton.has_direction { 0.8 } else { 0.2 } } else { 0.0 };
        let is_first_step = link.progress != 0.0 && link.ends.contains(&skeleton.order[0]);
        let sideways = if is_first_step && along * link.progress < 0.01 { 0.2 } else { 0.0 };
        let upwards = if across * link.progress < -0.01 { 0.04 } else { 0.0 };
        too_short
            + (excess + 0.12 * excess * excess + slope) * if link.is_pair() { 1.3 } else { 1.0 }
            + backwards
            + sideways
            + upwards
    }

    /// Area, width, and the places of the initial state and of the parts that no link holds in line.
    fn frame_cost(&self) -> f64 {
        let (skeleton, frame) = (self.skeleton, bounds_of(self.at.iter().copied()));
        let first = self.at[skeleton.order[0]];
        let from_side = |way: Vec2| {
            let corner = Point::new(
                if way.x < 0.0 { frame.x1 } else { frame.x0 },
                if way.y < 0.0 { frame.y1 } else { frame.y0 },
            );
            let steps = (first - corner).dot(way);
            if steps < 0.01 { 0.0 } else { 0.6 + 0.7 * steps.min(3.0) }
        };
        let entry = match skeleton.has_direction {
            true => 3.0 * from_side(skeleton.flow),
            false => from_side(skeleton.flow).min(0.55 + from_side(Vec2::new(0.0, 1.0))),
        };
        let across = if skeleton.flow.y == 0.0 { frame.height() } else { frame.width() };
        let off_grid = |&site: &usize| (self.at[site] - first - (self.at[site] - first).round()).hypot();
        let strays: f64 = skeleton.strays.iter().map(off_grid).sum();
        let overflow = frame.width() - skeleton.max_span;
        // A page has room for about half as much again in height as in width.
        let tallness = (frame.height() * skeleton.pitch.y / skeleton.pitch.x - (frame.width() + 1.0).max(2.0)).max(0.0);
        let towering = if skeleton.has_direction { 0.0 } else { 0.3 * tallness + 0.15 * tallness * tallness };
        0.16 * (frame.width() + 1.0) * (frame.height() + 1.0)
            + if skeleton.has_direction { 0.6 } else { 0.22 } * across
            + if overflow > 0.0 { 2.0 + 3.5 * overflow } else { 0.0 }
            + strays
            + towering
            + entry
    }

    /// Narrow angles between a site's links, and the lack of a wide one for its loop and start mark.
    fn corner_cost(&self, site: usize) -> f64 {
        const MOST: usize = 16;
        let own = &self.skeleton.sites[site];
        if !(2..=MOST).contains(&own.links.len()) {
            return 0.0;
        }
        let mut spokes = [(0.0, 0.0); MOST];
        for (count, &index) in own.links.iter().enumerate() {
            let link = &self.skeleton.links[index];
            let spoke = (
                self.traces[index].headings[usize::from(link.ends[1] == site)],
                if link.is_pair() { PAIR_SPREAD } else { 0.0 },
            );
            let mut slot = count;
            while slot > 0 && spokes[slot - 1].0 > spoke.0 {
                spokes[slot] = spokes[slot - 1];
                slot -= 1;
            }
            spokes[slot] = spoke;
        }
        let spokes = &spokes[..own.links.len()];
        let (mut cost, mut widest, mut second) = (0.0, 0.0, 0.0_f64);
        let mut previous = (spokes[spokes.len() - 1].0 - 360.0, spokes[spokes.len() - 1].1);
        for &spoke in spokes {
            let free = spoke.0 - previous.0 - spoke.1 - previous.1;
            cost += (5.0 * shortfall(free, 38.0, 38.0)).min(9.0);
            (widest, second) = if free > widest { (free, widest) } else { (widest, second.max(free)) };
            previous = spoke;
        }
        if let [a, b] = spokes {
            cost += 0.2 * (b.0 - a.0 - 180.0).abs() / 90.0;
        }
        if own.has_loop {
            cost += 3.5 * shortfall(widest, 125.0, 60.0);
        }
        if own.has_mark {
            cost += 2.0 * shortfall(if own.has_loop { second.max(widest - 105.0) } else { widest }, 75.0, 50.0);
        }
        cost
    }

    fn crowding(&self, a: usize, b: usize) -> f64 {
        let (offset, reach) =
            (self.at[a] - self.at[b], self.skeleton.sites[a].half + self.skeleton.sites[b].half + self.skeleton.gap);
        if offset.x.abs() >= reach.x || offset.y.abs() >= reach.y {
            return 0.0;
        }
        let separation = self.skeleton.separation(a, b, offset);
        if separation >= 1.0 { 0.0 } else { 12.0 + 90.0 * (1.0 - separation) }
    }

    /// A link that passes through or close by a site.
    fn grazing(&self, link: usize, site: usize) -> f64 {
        let (trace, point, skeleton) = (&self.traces[link], self.at[site], self.skeleton);
        let spread = if skeleton.links[link].is_pair() { PAIR_WIDTH / skeleton.pitch.x } else { 0.0 };
        let reach = skeleton.sites[site].half + skeleton.gap * 0.48 + Vec2::splat(spread);
        let Rect { x0, y0, x1, y1 } = trace.bounds;
        if point.x < x0 - reach.x
            || point.x > x1 + reach.x
            || point.y < y0 - reach.y
            || point.y > y1 + reach.y
            || skeleton.links[link].ends.contains(&site)
        {
            return 0.0;
        }
        let scaled = |it: Point| divide(it - point, reach).to_point();
        let segments = trace.points[..trace.count].windows(2);
        let nearest = segments
            .map(|it| offset_from_segment(Point::ZERO, scaled(it[0]), scaled(it[1])).hypot2())
            .fold(1.0, f64::min);
        match nearest.sqrt() {
            clear if clear < 0.7 => 1.2 * CROSSING + 10.0 * (0.7 - clear),
            clear => 9.0 * (1.0 - clear),
        }
    }

    fn crossing(&self, a: usize, b: usize) -> f64 {
        let (one, other) = (&self.traces[a], &self.traces[b]);
        if gap(&one.bounds, &other.bounds) > 0.0 {
            return 0.0;
        }
        let mut count = 0;
        for p in one.points[..one.count].windows(2) {
            count += other.points[..other.count].windows(2).filter(|q| segments_cross(p[0], p[1], q[0], q[1])).count();
        }
        if count == 0 {
            0.0
        } else {
            CROSSING * (count * self.skeleton.links[a].edges.len() * self.skeleton.links[b].edges.len()) as f64
        }
    }

    /// All the cost that depends on the part. It stops adding once it has passed `bound`.
    pub fn cost_of(&self, part: &Part, bound: f64) -> f64 {
        let bent = |link: usize| {
            bend_cost(self.bend_degrees(link)) * if self.skeleton.links[link].is_pair() { 2.8 } else { 1.0 }
        };
        let mut cost: f64 = part.links.iter().map(|&link| self.traces[link].cost + bent(link)).sum();
        for &site in &part.sites {
            if cost > bound {
                return cost;
            }
            let others = (0..self.at.len()).filter(|&other| !part.has_site[other] || other < site);
            cost += others.map(|other| self.crowding(site, other)).sum::<f64>();
        }
        if cost > bound {
            return cost;
        }
        cost += self.frame_cost() + part.corners.iter().map(|&site| self.corner_cost(site)).sum::<f64>();
        for &link in &part.links {
            if cost > bound {
                return cost;
            }
            let others = (0..self.traces.len()).filter(|&other| !part.has_link[other] || other < link);
            cost += others.map(|other| self.crossing(link, other)).sum::<f64>();
            if cost <= bound {
                cost += (0..self.at.len()).map(|site| self.grazing(link, site)).sum::<f64>();
            }
        }
        for &site in &part.sites {
            if cost > bound {
                return cost;
            }
            let others = (0..self.traces.len()).filter(|&link| !part.has_link[link]);
            cost += others.map(|link| self.grazing(link, site)).sum::<f64>();
        }
        cost
    }

    pub fn cost(&self) -> f64 {
        let mut whole = Part::default();
        whole.select(self.skeleton, &self.skeleton.order, None);
        self.cost_of(&whole, f64::INFINITY)
    }

    pub fn has_crossing(&self) -> bool {
        (0..self.traces.len()).any(|a| (0..a).any(|b| self.crossing(a, b) > 0.0))
    }

    /// The cost of its proportions alone, less a reward for symmetry. The router knows better what touches.
    pub fn shape_cost(&self) -> f64 {
        let links: f64 = self.traces.iter().map(|trace| trace.cost).sum();
        let corners: f64 = (0..self.at.len()).map(|site| self.corner_cost(site)).sum();
        let crowding: f64 = (0..self.at.len()).flat_map(|a| (0..a).map(move |b| self.crowding(a, b))).sum();
        links + 0.6 * corners + crowding + self.frame_cost() - self.symmetry()
    }

    fn symmetry(&self) -> f64 {
        let center = bounds_of(self.at.iter().copied()).center();
        let links = &self.skeleton.links;
        let share = |flip: Vec2| {
            let image = |site: usize| center + multiply(self.at[site] - center, flip);
            let twins: Vec<_> =
                (0..self.at.len()).map(|site| self.at.iter().position(|it| it.distance(image(site)) < 0.05)).collect();
            let has_twin = |link: &&super::skeleton::Link| match link.ends.map(|end| twins[end]) {
                [Some(a), Some(b)] => self.skeleton.sites[a].links.iter().any(|&it| links[it].other(a) == b),
                _ => false,
            };
            links.iter().filter(has_twin).count() as f64 / links.len().max(1) as f64
        };
        let best =
            [(-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)].map(|flip| share(flip.into())).into_iter().fold(0.0, f64::max);
        0.17 * links.len().min(14) as f64 * best * best * best
    }

    /// Turns or mirrors the whole to whichever of the eight ways costs least.
    pub fn orient(&mut self) {
        if self.skeleton.sites.iter().any(|site| site.fixed.is_some()) {
            return;
        }
        let variant = |way: u8| {
            let mut turned = self.clone();
            turned.at.iter_mut().for_each(|point| *point = reflect(*point, way));
            let free = turned.bends.iter_mut().zip(&self.skeleton.links).filter(|it| it.1.fixed_bend.is_none());
            free.for_each(|(bend, _)| *bend *= if way.count_ones() % 2 == 1 { -1 } else { 1 });
            turned.retrace_all();
            (turned.traces.iter().map(|trace| trace.cost).sum::<f64>() + turned.frame_cost(), turned)
        };
        // Swapping the axes keeps states apart only if the lattice suits all of them equally both ways.
        let before = self.cost();
        let mut variants: Vec<(f64, Self)> = (0..8).map(variant).collect();
        variants.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, best)) = variants.into_iter().find(|it| it.1.cost() <= before) {
            *self = best;
        }
    }
}

/// One of the eight symmetries of the square: the bits of `way` flip x, flip y and swap the two.
pub fn reflect(point: Point, way: u8) -> Point {
    let (x, y) = (if way & 1 == 0 { point.x } else { -point.x }, if way & 2 == 0 { point.y } else { -point.y });
    if way & 4 == 0 { Point::new(x, y) } else { Point::new(y, x) }
}
