//! What a sketch costs. The cost of a part can be had without the rest, which is what makes a move cheap to try.

use kurbo::{Point, Rect, Vec2};

use super::sketch::Sketch;
use super::weights::{corner, frame, link, near};
use super::{CROSSING, SLIGHT};
use crate::layout::geometry::{bounds_of, gap, offset_from_segment, segments_cross};
use crate::layout::graph::entry::FIRST;
use crate::layout::graph::skeleton::{Link, Skeleton, divide, multiply};

/// How far to each side the two arcs of a pair reach, as an angle at their ends and as a distance in points.
const PAIR_SPREAD: f64 = 19.0;
const PAIR_WIDTH: f64 = 9.0;

/// The reward for each link of a drawing that is its own mirror image, as far as a reader takes in at a glance. It falls
/// with the cube of the share that is, since near symmetry looks like a mistake.
const SYMMETRY: f64 = 0.17;
const MOST_SYMMETRIC_LINKS: usize = 14;
/// In steps: how near a state must be to another's mirror image.
const MIRROR_TOLERANCE: f64 = 0.05;

/// A link as it meets a state.
#[derive(Clone, Copy, Default)]
struct Spoke {
    heading: f64,
    /// The angle that it takes to each side.
    spread: f64,
}

pub fn bend_cost(degrees: f64) -> f64 {
    if degrees == 0.0 { 0.0 } else { link::BENT + (degrees / link::DEAR_BEND) * (degrees / link::DEAR_BEND) }
}

/// The sites and links that a move changes, and the sites at the ends of those links.
#[derive(Default)]
pub struct Moved {
    pub sites: Vec<usize>,
    pub links: Vec<usize>,
    corners: Vec<usize>,
    has_site: Vec<bool>,
    has_link: Vec<bool>,
}

impl Moved {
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

/// 0 when `value` reaches `wanted`, and 1 when it is `scale` short of it.
fn shortfall(value: f64, wanted: f64, scale: f64) -> f64 {
    let missing = (wanted - value).max(0.0) / scale;
    missing * missing
}

impl Sketch<'_> {
    /// Length, slope and direction.
    fn link_cost(&self, link: &Link) -> f64 {
        let (skeleton, chord) = (self.skeleton, self.at[link.ends[1]] - self.at[link.ends[0]]);
        let room = divide(chord, link.need).hypot();
        let too_short =
            if room < link::ENOUGH_ROOM { link::TOO_SHORT + link::PER_MISSING_ROOM * (1.0 - room) } else { 0.0 };
        let excess = (chord.hypot().min(room) - 1.0).max(0.0);
        let (short, long) = (chord.x.abs().min(chord.y.abs()), chord.x.abs().max(chord.y.abs()));
        let slope = match short / long.max(1e-6) {
            _ if !self.on_lattice => link::OFF_LATTICE,
            ratio if ratio < SLIGHT => 0.0,
            ratio if ratio > 1.0 - SLIGHT => link::DIAGONAL,
            ratio if (ratio - 0.5).abs() < SLIGHT => link::KNIGHT,
            _ => link::ODD_SLOPE,
        };
        let (along, across) = (chord.dot(skeleton.flow), chord.dot(skeleton.along_flow(0.0, 1.0).to_vec2()));
        let backwards = if along * link.progress < -SLIGHT {
            if skeleton.has_direction { link::AGAINST_DIRECTION } else { link::BACKWARDS }
        } else {
            0.0
        };
        let is_first_step = link.progress != 0.0 && link.ends.contains(&skeleton.order[0]);
        let sideways = if is_first_step && along * link.progress < SLIGHT { link::SIDEWAYS_START } else { 0.0 };
        let upwards = if across * link.progress < -SLIGHT { link::UPWARDS } else { 0.0 };
        let blocks_mark = |end: usize, away: Vec2| {
            skeleton.sites[end].has_mark && away.dot(skeleton.mark_side) > link::BLOCKING * away.hypot()
        };
        let in_points = multiply(chord, skeleton.pitch);
        let is_in_way =
            !skeleton.has_direction && (blocks_mark(link.ends[0], in_points) || blocks_mark(link.ends[1], -in_points));
        too_short
            + if is_in_way { link::IN_WAY_OF_MARK } else { 0.0 }
            + (link::LENGTH * excess + link::LENGTH_SQUARED * excess * excess + slope)
                * if link.is_pair() { link::PAIR_FACTOR } else { 1.0 }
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
            if steps < SLIGHT {
                0.0
            } else {
                frame::NOT_AT_ENTRY + frame::PER_STEP_FROM_ENTRY * steps.min(frame::MOST_STEPS_FROM_ENTRY)
            }
        };
        let entry = match skeleton.has_direction {
            true => frame::CHOSEN_ENTRY_FACTOR * from_side(skeleton.flow),
            false => from_side(skeleton.flow).min(frame::ENTRY_AT_TOP + from_side(Vec2::new(0.0, 1.0))),
        };
        let is_buried = first.x - frame.x0 > FIRST * frame.width() && first.y - frame.y0 > FIRST * frame.height();
        let entry = entry + if is_buried && !skeleton.has_direction { frame::BURIED_ENTRY } else { 0.0 };
        let across = if skeleton.flow.y == 0.0 { frame.height() } else { frame.width() };
        let off_grid = |&site: &usize| (self.at[site] - first - (self.at[site] - first).round()).hypot();
        let strays: f64 = skeleton.strays.iter().map(off_grid).sum();
        let overflow = (frame.width() - skeleton.max_span).max(frame.height() - skeleton.max_depth);
        let tallness = (frame.height() * skeleton.pitch.y / skeleton.pitch.x
            - (frame.width() + 1.0).max(frame::FREE_HEIGHT))
        .max(0.0);
        let towering = if skeleton.has_direction {
            0.0
        } else {
            frame::TALL * tallness + frame::TALL_SQUARED * tallness * tallness
        };
        frame::AREA * (frame.width() + 1.0) * (frame.height() + 1.0)
            + if skeleton.has_direction { frame::ACROSS_DIRECTION } else { frame::ACROSS } * across
            + if overflow > 0.0 { frame::OVERFLOW + frame::PER_STEP_OF_OVERFLOW * overflow } else { 0.0 }
            + strays
            + towering
            + entry
    }

    /// Narrow angles between a site's links, and the lack of a wide one for its loop and start mark.
    fn corner_cost(&self, site: usize) -> f64 {
        let own = &self.skeleton.sites[site];
        if !(2..=corner::MOST_LINKS).contains(&own.links.len()) {
            return 0.0;
        }
        let mut spokes = [Spoke::default(); corner::MOST_LINKS];
        for (count, &index) in own.links.iter().enumerate() {
            let link = &self.skeleton.links[index];
            let spoke = Spoke {
                heading: self.lines[index].headings[usize::from(link.ends[1] == site)],
                spread: if link.is_pair() { PAIR_SPREAD } else { 0.0 },
            };
            let mut slot = count;
            while slot > 0 && spokes[slot - 1].heading > spoke.heading {
                spokes[slot] = spokes[slot - 1];
                slot -= 1;
            }
            spokes[slot] = spoke;
        }
        let spokes = &spokes[..own.links.len()];
        let (mut cost, mut widest, mut second) = (0.0, 0.0, 0.0_f64);
        let last = spokes[spokes.len() - 1];
        let mut previous = Spoke { heading: last.heading - 360.0, ..last };
        for &spoke in spokes {
            let free = spoke.heading - previous.heading - spoke.spread - previous.spread;
            cost += (corner::NARROW * shortfall(free, corner::BETWEEN_LINKS, corner::BETWEEN_LINKS))
                .min(corner::MOST_NARROW);
            (widest, second) = if free > widest { (free, widest) } else { (widest, second.max(free)) };
            previous = spoke;
        }
        if let [a, b] = spokes {
            cost += corner::KINK * (b.heading - a.heading - 180.0).abs() / 90.0;
        }
        if own.has_loop {
            cost += corner::SQUEEZED_LOOP * shortfall(widest, corner::FOR_LOOP, corner::LOOP_SCALE);
        }
        if own.has_mark {
            let free = if own.has_loop { second.max(widest - corner::TAKEN_BY_LOOP) } else { widest };
            cost += corner::SQUEEZED_MARK * shortfall(free, corner::FOR_MARK, corner::MARK_SCALE);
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
        let bare = reach - self.skeleton.gap * (1.0 - near::LEAST_GAP);
        let overlap = if offset.x.abs() < bare.x && offset.y.abs() < bare.y { near::OVERLAP } else { 0.0 };
        overlap
            + if separation >= 1.0 { 0.0 } else { near::CROWDED + near::PER_MISSING_SEPARATION * (1.0 - separation) }
    }

    /// A link that passes through or close by a site.
    fn grazing(&self, link: usize, site: usize) -> f64 {
        let (line, point, skeleton) = (&self.lines[link], self.at[site], self.skeleton);
        let spread = if skeleton.links[link].is_pair() { PAIR_WIDTH / skeleton.pitch.x } else { 0.0 };
        let reach = skeleton.sites[site].half + skeleton.gap * near::GRAZING_REACH + Vec2::splat(spread);
        let Rect { x0, y0, x1, y1 } = line.bounds;
        if point.x < x0 - reach.x
            || point.x > x1 + reach.x
            || point.y < y0 - reach.y
            || point.y > y1 + reach.y
            || skeleton.links[link].ends.contains(&site)
        {
            return 0.0;
        }
        let scaled = |it: Point| divide(it - point, reach).to_point();
        let segments = line.points[..line.count].windows(2);
        let nearest = segments
            .map(|it| offset_from_segment(Point::ZERO, scaled(it[0]), scaled(it[1])).hypot2())
            .fold(1.0, f64::min);
        match nearest.sqrt() {
            clear if clear < near::THROUGH => {
                near::THROUGH_IN_CROSSINGS * CROSSING + near::PER_DEPTH_THROUGH * (near::THROUGH - clear)
            }
            clear => near::GRAZING * (1.0 - clear),
        }
    }

    fn crossing(&self, a: usize, b: usize) -> f64 {
        let (one, other) = (&self.lines[a], &self.lines[b]);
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

    /// All the cost that depends on the part.
    pub fn cost_of(&self, part: &Moved) -> f64 {
        self.cost_of_places(part, f64::INFINITY) + self.cost_of_lines(part, f64::INFINITY)
    }

    /// The terms that need only positions and bends. This and the next stop adding once they have passed `bound`.
    pub fn cost_of_places(&self, part: &Moved, bound: f64) -> f64 {
        let bent = |link: usize| {
            bend_cost(self.bend_degrees(link))
                * if self.skeleton.links[link].is_pair() { link::BENT_PAIR_FACTOR } else { 1.0 }
        };
        let mut cost: f64 =
            part.links.iter().map(|&link| self.link_cost(&self.skeleton.links[link]) + bent(link)).sum();
        for &site in &part.sites {
            if cost > bound {
                return cost;
            }
            let others = (0..self.at.len()).filter(|&other| !part.has_site[other] || other < site);
            cost += others.map(|other| self.crowding(site, other)).sum::<f64>();
        }
        if cost > bound { cost } else { cost + self.frame_cost() }
    }

    pub fn cost_of_lines(&self, part: &Moved, bound: f64) -> f64 {
        let mut cost = part.corners.iter().map(|&site| self.corner_cost(site)).sum::<f64>();
        for &link in &part.links {
            if cost > bound {
                return cost;
            }
            let others = (0..self.lines.len()).filter(|&other| !part.has_link[other] || other < link);
            cost += others.map(|other| self.crossing(link, other)).sum::<f64>();
            if cost <= bound {
                cost += (0..self.at.len()).map(|site| self.grazing(link, site)).sum::<f64>();
            }
        }
        for &site in &part.sites {
            if cost > bound {
                return cost;
            }
            let others = (0..self.lines.len()).filter(|&link| !part.has_link[link]);
            cost += others.map(|link| self.grazing(link, site)).sum::<f64>();
        }
        cost
    }

    pub fn cost(&self) -> f64 {
        let mut whole = Moved::default();
        whole.select(self.skeleton, &self.skeleton.order, None);
        self.cost_of(&whole)
    }

    pub fn crossings(&self) -> usize {
        let cost: f64 = (0..self.lines.len()).flat_map(|a| (0..a).map(move |b| self.crossing(a, b))).sum();
        (cost / CROSSING).round() as usize
    }

    /// The cost of its proportions alone, less a reward for symmetry. The router knows better what touches.
    pub fn shape_cost(&self) -> f64 {
        let corners: f64 = (0..self.at.len()).map(|site| self.corner_cost(site)).sum();
        let crowding: f64 = (0..self.at.len()).flat_map(|a| (0..a).map(move |b| self.crowding(a, b))).sum();
        self.pose_cost() + corner::SHARE_WHEN_ROUTED * corners + crowding - self.symmetry()
    }

    /// The terms that change when the whole is turned.
    pub fn pose_cost(&self) -> f64 {
        self.skeleton.links.iter().map(|link| self.link_cost(link)).sum::<f64>() + self.frame_cost()
    }

    fn symmetry(&self) -> f64 {
        let center = bounds_of(self.at.iter().copied()).center();
        let links = &self.skeleton.links;
        let share = |flip: Vec2| {
            let image = |site: usize| center + multiply(self.at[site] - center, flip);
            let twins: Vec<_> = (0..self.at.len())
                .map(|site| self.at.iter().position(|it| it.distance(image(site)) < MIRROR_TOLERANCE))
                .collect();
            let has_twin = |link: &&Link| match link.ends.map(|end| twins[end]) {
                [Some(a), Some(b)] => self.skeleton.sites[a].links.iter().any(|&it| links[it].other(a) == b),
                _ => false,
            };
            links.iter().filter(has_twin).count() as f64 / links.len().max(1) as f64
        };
        let best =
            [(-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)].map(|flip| share(flip.into())).into_iter().fold(0.0, f64::max);
        SYMMETRY * links.len().min(MOST_SYMMETRIC_LINKS) as f64 * best * best * best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::graph::lattice::sketch::BEND_STEPS;
    use crate::layout::graph::problem::tests::problem;

    #[test]
    fn the_cost_of_what_moved_changes_as_the_whole_cost_does() {
        let (mut random, mut changed) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200 {
            let count = random.usize(3..9);
            let edges: std::collections::BTreeSet<_> =
                (0..2 * count).map(|_| [(); 2].map(|()| random.usize(..count))).collect();
            let skeleton = Skeleton::new(&problem(count, &Vec::from_iter(edges)));
            let place = |random: &mut fastrand::Rng| {
                Point::new(f64::from(random.u8(..9)) / 2.0, f64::from(random.u8(..7)) / 2.0)
            };
            let mut sketch = Sketch::new(&skeleton, (0..count).map(|_| place(&mut random)).collect(), true);
            let sites: Vec<usize> = (0..random.usize(..3)).map(|_| random.usize(..count)).collect();
            let mut moved = Moved::default();
            moved.select(&skeleton, &sites, random.choice(0..skeleton.links.len()));
            let (whole_before, part_before) = (sketch.cost(), sketch.cost_of(&moved));
            sites.iter().for_each(|&site| sketch.at[site] = place(&mut random));
            moved.links.iter().for_each(|&link| sketch.bends[link] = random.choice(BEND_STEPS).unwrap());
            sketch.redraw_all();
            let (whole, part) = (sketch.cost() - whole_before, sketch.cost_of(&moved) - part_before);
            assert!((whole - part).abs() < 1e-6, "{whole} against {part}");
            changed += usize::from(whole.abs() > 1.0);
        }
        assert!(changed > 150);
    }
}
