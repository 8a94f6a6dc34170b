//! Coordinates for a planarisation, with no crossing but its own. Its faces are triangulated, the triangulation is
//! coarsened by edge collapses until only its outer ring is left, and the points are put back level by level, with
//! smoothing after each level (Shen, Jiang, Zorin and Panozzo, "Progressive embedding", 2019).
//!
//! Tutte's barycentric drawing is simpler, but shrinks each nested cycle by a constant factor, so that a few dozen
//! states can end up within rounding error of each other.

use kurbo::{Point, Vec2};

use super::planarise::Planarisation;
use crate::layout::geometry::{direction, unit};

/// The sweeps of smoothing after each level. Each widens a flat triangle by about half. A plane graph, in
/// which no later step may add a crossing, gets one more for every 2 states, up to 40.
const SWEEPS: usize = 10;
const MOST_SWEEPS: usize = 40;
/// How much a small triangle counts against a flat one. At about 3, one of the mean size feels both alike.
const SMALLNESS: f64 = 3.0;
/// That counts 3 times as much at a state, which needs room for itself.
const AT_STATE: f64 = 3.0;

struct Mesh {
    at: Vec<Vec2>,
    is_pinned: Vec<bool>,
    /// For each point, the opposite side of each triangle at it. All triangles have a positive `cross`.
    sides: Vec<Vec<[usize; 2]>>,
    /// The first points are states.
    states: usize,
    triangles: usize,
}

/// A place in the unit disc for each point of the planarisation, with this face outside.
pub fn place(plan: &Planarisation, outer: usize) -> Vec<Point> {
    let mut mesh = Mesh {
        at: vec![Vec2::ZERO; plan.points],
        is_pinned: vec![false; plan.points],
        sides: vec![Vec::new(); plan.points],
        states: plan.vertices,
        triangles: 0,
    };
    plan.faces.iter().enumerate().for_each(|(index, face)| mesh.triangulate(face, index == outer));
    let mut free: Vec<usize> = (0..mesh.at.len()).filter(|&point| !mesh.is_pinned[point]).collect();
    let levels: Vec<_> =
        std::iter::repeat_with(|| mesh.coarsen(&mut free)).take_while(|level| !level.is_empty()).collect();
    let sweeps = if plan.crossings == 0 { (SWEEPS + plan.vertices / 2).min(MOST_SWEEPS) } else { SWEEPS };
    free.clear();
    for level in levels.into_iter().rev() {
        for (point, into) in level.into_iter().rev() {
            mesh.split(point, into);
            free.push(point);
        }
        (0..sweeps).flat_map(|_| free.iter().rev()).for_each(|&point| mesh.smooth(point));
    }
    mesh.at[..plan.points].iter().map(|point| point.to_point()).collect()
}

impl Mesh {
    fn add_point(&mut self, pinned_at: Option<Vec2>) -> usize {
        self.at.push(pinned_at.unwrap_or_default());
        self.is_pinned.push(pinned_at.is_some());
        self.sides.push(Vec::new());
        self.at.len() - 1
    }

    fn add_triangle(&mut self, [a, b, c]: [usize; 3]) {
        [(a, [b, c]), (b, [c, a]), (c, [a, b])].into_iter().for_each(|(point, side)| self.sides[point].push(side));
        self.triangles += 1;
    }

    fn remove_triangle(&mut self, [a, b, c]: [usize; 3]) {
        for (point, side) in [(a, [b, c]), (b, [c, a]), (c, [a, b])] {
            let place = self.sides[point].iter().position(|&other| other == side);
            place.into_iter().for_each(|place| _ = self.sides[point].swap_remove(place));
        }
        self.triangles -= 1;
    }

    /// Cuts a face into triangles around a hub. One that meets a point twice is lined with a ring of helper points
    /// first, and so is the outer face, whose ring is pinned to the unit circle.
    fn triangulate(&mut self, face: &[usize], is_outer: bool) {
        let mut distinct = face.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let (mut rim, next) = (face.to_vec(), |corner: usize| (corner + 1) % face.len());
        if is_outer || distinct.len() < face.len() {
            let on_circle = |corner: usize| is_outer.then(|| unit(360.0 * corner as f64 / face.len() as f64));
            rim = (0..face.len()).map(|corner| self.add_point(on_circle(corner))).collect();
            for corner in 0..face.len() {
                self.add_triangle([face[corner], face[next(corner)], rim[corner]]);
                self.add_triangle([rim[corner], face[next(corner)], rim[next(corner)]]);
            }
        }
        if !is_outer {
            let hub = self.add_point(None);
            (0..rim.len()).for_each(|corner| self.add_triangle([rim[corner], rim[next(corner)], hub]));
        }
    }

    /// Collapses an independent set of the `free` points, those of low degree first, and takes them out of that list.
    /// Gives each with the neighbour that it went into.
    fn coarsen(&mut self, free: &mut Vec<usize>) -> Vec<(usize, usize)> {
        free.sort_by_key(|&point| self.sides[point].len());
        // A point of high degree waits until its neighbours are fewer. The mean degree is under 6.
        let highest = free.first().map_or(0, |&point| self.sides[point].len()).max(8);
        let (mut level, mut is_blocked) = (Vec::new(), vec![false; self.at.len()]);
        free.retain(|&point| {
            let is_ready = !is_blocked[point] && self.sides[point].len() <= highest;
            let Some(into) = is_ready.then(|| self.target_of_collapse(point)).flatten() else { return true };
            let sides = self.sides[point].clone();
            for &[b, c] in &sides {
                is_blocked[b] = true;
                self.remove_triangle([point, b, c]);
                if b != into && c != into {
                    self.add_triangle([into, b, c]);
                }
            }
            self.sides[point] = sides;
            level.push((point, into));
            false
        });
        level
    }

    /// The neighbour of least degree that shares only two neighbours with a point, so that no edge is doubled.
    fn target_of_collapse(&self, point: usize) -> Option<usize> {
        let neighbours = || self.sides[point].iter().map(|side| side[0]);
        let are_joined = |a: usize, b: usize| {
            let (a, b) = if self.sides[a].len() < self.sides[b].len() { (a, b) } else { (b, a) };
            self.sides[a].iter().any(|side| side.contains(&b))
        };
        let mut targets: Vec<usize> = neighbours().collect();
        targets.sort_by_key(|&target| self.sides[target].len());
        targets.into_iter().find(|&target| neighbours().filter(|&other| are_joined(target, other)).count() == 2)
    }

    /// Undoes a collapse. The point starts as far from `into` as leaves no triangle turned over.
    fn split(&mut self, point: usize, into: usize) {
        let (mut inwards, sides) = (Vec2::ZERO, std::mem::take(&mut self.sides[point]));
        for &[b, c] in &sides {
            if b == into || c == into {
                inwards += direction(self.at[c] - self.at[b]).turn_90();
            } else {
                self.remove_triangle([into, b, c]);
            }
            self.add_triangle([point, b, c]);
        }
        let room = |&[b, c]: &[usize; 2]| {
            let (side, from) = (self.at[c] - self.at[b], self.at[into] - self.at[b]);
            if side.cross(inwards) < 0.0 { -side.cross(from) / side.cross(inwards) } else { f64::INFINITY }
        };
        let distance = sides.iter().map(room).fold(1.0, f64::min);
        self.at[point] = self.at[into] + inwards * distance / 2.0;
    }

    /// A Newton step on the sum of (squared sides + a constant) / area over the triangles at a point, which grows without
    /// bound as one gets flat or small (after Hormann and Greiner's MIPS).
    fn smooth(&mut self, point: usize) {
        // Areas are doubled here, as `cross` gives them.
        let mean_area = std::f64::consts::TAU / self.triangles as f64;
        let offsets = |side: &[usize; 2]| side.map(|end| self.at[end] - self.at[point]);
        let (mut downhill, mut xx, mut xy, mut yy) = (Vec2::ZERO, 0.0, 0.0, 0.0);
        for side in &self.sides[point] {
            let [b, c] = offsets(side);
            let weight = if point.min(side[0]).min(side[1]) < self.states { AT_STATE } else { 1.0 };
            let (inverse, rise) = (1.0 / b.cross(c).max(1e-30), (c - b).turn_90());
            let energy = (b.hypot2() + c.hypot2() + (c - b).hypot2() + weight * SMALLNESS * mean_area) * inverse;
            downhill += ((b + c) * 2.0 + rise * energy) * inverse;
            let barrier = 2.0 * energy * inverse * inverse;
            xx += 4.0 * inverse + barrier * rise.x * rise.x;
            yy += 4.0 * inverse + barrier * rise.y * rise.y;
            xy += barrier * rise.x * rise.y;
        }
        let step =
            Vec2::new(yy * downhill.x - xy * downhill.y, xx * downhill.y - xy * downhill.x) / (xx * yy - xy * xy);
        // No triangle may lose more than half its area.
        let loss = |[b, c]: [Vec2; 2]| -2.0 * step.dot((c - b).turn_90()) / b.cross(c);
        let step = step / self.sides[point].iter().map(offsets).map(loss).fold(1.0, f64::max);
        if step.is_finite() {
            self.at[point] += step;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::geometry::segments_cross;
    use crate::layout::graph::planarise::tests::best_plan;

    #[test]
    fn adds_no_crossing_whichever_face_is_outside() {
        let complete = (0..7).flat_map(|a| (0..a).map(move |b| [a, b]));
        let plan = best_plan(10, complete.chain([[0, 7], [7, 8], [7, 9]]).collect(), 1);
        let segments: Vec<&[usize]> = plan.paths.iter().flat_map(|path| path.windows(2)).collect();
        for outer in 0..plan.faces.len() {
            let at = place(&plan, outer);
            for (one, other) in segments.iter().flat_map(|one| segments.iter().map(move |other| (one, other))) {
                let are_apart = one.iter().all(|point| !other.contains(point));
                assert!(!(are_apart && segments_cross(at[one[0]], at[one[1]], at[other[0]], at[other[1]])), "{outer}");
            }
        }
    }
}
