//! Coordinates for a planarisation, with no crossing but its own: Tutte's barycentric drawing of a triangulation. Any
//! positive weights keep that drawing plane (Floater), so they are adjusted to even out its edges.

use kurbo::{Point, Vec2};

use crate::layout::geometry::unit;
use crate::layout::graph::planarise::Planarisation;

/// How often the weights are corrected. The first rounds open up nested parts, which start exponentially small.
const ROUNDS: usize = 10;
/// Steps of conjugate gradients, over the root of the number of points: in a round, and in the last, after which no
/// triangle may be turned over.
const STEPS: f64 = 0.8;
const LAST_STEPS: f64 = 5.0;
/// How much longer a spring at a state should be than one between crossings, to leave room for the state itself.
const LENGTH_AT_STATE: f64 = 2.2;
/// A round corrects for no more stretch than this, or the weights would swing to and fro.
const MOST_STRETCH: f64 = 5.0;
/// A spring's weight stays within this factor of 1, which keeps the equations well conditioned.
const WEIGHT_RANGE: f64 = 1e3;

/// The sweeps that open flat triangles. Each widens one by about half.
const SWEEPS: usize = 16;
/// How much a small triangle counts against a flat one. At about 3, one of the mean size feels both alike.
const SMALLNESS: f64 = 3.0;

struct Spring {
    ends: [usize; 2],
    weight: f64,
    /// The length that it should have, in a unit that all share.
    share: f64,
}

struct Mesh {
    at: Vec<Vec2>,
    is_pinned: Vec<bool>,
    springs: Vec<Spring>,
    /// All go round the same way.
    triangles: Vec<[usize; 3]>,
}

/// A place in the unit disc for each point of the planarisation, with this face outside.
pub fn place(plan: &Planarisation, outer: usize) -> Vec<Point> {
    let mut mesh = Mesh {
        at: vec![Vec2::ZERO; plan.points],
        is_pinned: vec![false; plan.points],
        springs: Vec::new(),
        triangles: Vec::new(),
    };
    for pair in plan.paths.iter().flat_map(|path| path.windows(2)) {
        mesh.join([pair[0], pair[1]], if pair[0].min(pair[1]) < plan.vertices { LENGTH_AT_STATE } else { 1.0 });
    }
    plan.faces.iter().enumerate().for_each(|(index, face)| mesh.fill(face, index == outer));
    for _ in 0..ROUNDS {
        mesh.solve(STEPS);
        mesh.reweigh();
    }
    mesh.solve(LAST_STEPS);
    mesh.open_slivers();
    mesh.at[..plan.points].iter().map(|point| point.to_point()).collect()
}

impl Mesh {
    fn join(&mut self, ends: [usize; 2], share: f64) {
        self.springs.push(Spring { ends, weight: 1.0 / share, share });
    }

    fn add_point(&mut self, pinned_at: Option<Vec2>) -> usize {
        self.at.push(pinned_at.unwrap_or_default());
        self.is_pinned.push(pinned_at.is_some());
        self.at.len() - 1
    }

    /// Cuts a face into triangles around a hub. One that meets a point twice is lined with a ring of helper points
    /// first, and so is the outer face, whose ring is pinned to the unit circle.
    fn fill(&mut self, face: &[usize], is_outer: bool) {
        let mut distinct = face.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let mut rim = face.to_vec();
        if is_outer || distinct.len() < face.len() {
            let on_circle = |corner: usize| is_outer.then(|| unit(360.0 * corner as f64 / face.len() as f64));
            rim = (0..face.len()).map(|corner| self.add_point(on_circle(corner))).collect();
            for corner in 0..face.len() {
                let next = (corner + 1) % face.len();
                [face[corner], face[next], rim[next]].into_iter().for_each(|to| self.join([rim[corner], to], 2.0));
                self.triangles.extend([[face[corner], face[next], rim[corner]], [rim[corner], face[next], rim[next]]]);
            }
        }
        if !is_outer {
            /// About 2π: a round face has so many sides of length 1 for each unit of its radius.
            const SIDES_PER_RADIUS: f64 = 6.0;
            let (hub, radius) = (self.add_point(None), 1.0 + face.len() as f64 / SIDES_PER_RADIUS);
            for corner in 0..rim.len() {
                self.join([hub, rim[corner]], radius);
                self.triangles.push([rim[corner], rim[(corner + 1) % rim.len()], hub]);
            }
        }
    }

    /// The pull of the springs on each free point, if the points stood at `at`.
    fn pulls(&self, at: &[Vec2], pulls: &mut [Vec2]) {
        pulls.fill(Vec2::ZERO);
        for &Spring { ends: [one, other], weight, .. } in &self.springs {
            let pull = (at[other] - at[one]) * weight;
            pulls[one] += pull;
            pulls[other] -= pull;
        }
        pulls
            .iter_mut()
            .zip(&self.is_pinned)
            .filter(|(_, is_pinned)| **is_pinned)
            .for_each(|(pull, _)| *pull = Vec2::ZERO);
    }

    /// Conjugate gradients, preconditioned by the diagonal.
    fn solve(&mut self, steps: f64) {
        let count = self.at.len();
        let mut softness = vec![f64::MIN_POSITIVE; count];
        self.springs.iter().for_each(|spring| spring.ends.iter().for_each(|&end| softness[end] += spring.weight));
        softness.iter_mut().for_each(|sum| *sum = 1.0 / *sum);
        let [mut residual, mut heading, mut response] = [(); 3].map(|()| vec![Vec2::ZERO; count]);
        self.pulls(&self.at, &mut residual);
        let mut last_error = f64::INFINITY;
        for _ in 0..(steps * (count as f64).sqrt()) as usize {
            let error: f64 = residual.iter().zip(&softness).map(|(pull, softness)| pull.hypot2() * softness).sum();
            if error < 1e-18 {
                return;
            }
            for point in 0..count {
                heading[point] = residual[point] * softness[point] + heading[point] * (error / last_error);
            }
            self.pulls(&heading, &mut response);
            let step = -error / heading.iter().zip(&response).map(|(a, b)| a.dot(*b)).sum::<f64>();
            for point in 0..count {
                self.at[point] += heading[point] * step;
                residual[point] += response[point] * step;
            }
            last_error = error;
        }
    }

    /// Even lengths still leave triangles that are nearly flat, between whose sides no line could be kept. Each point
    /// in turn takes a Newton step on the sum of (squared sides + a constant) / area over its triangles, which grows
    /// without bound as one gets flat or small (after Hormann and Greiner's MIPS).
    fn open_slivers(&mut self) {
        let area = |at: &[Vec2], [a, b, c]: [usize; 3]| (at[b] - at[a]).cross(at[c] - at[a]);
        let mean =
            self.triangles.iter().map(|&triangle| area(&self.at, triangle)).sum::<f64>() / self.triangles.len() as f64;
        let mut opposite = vec![Vec::new(); self.at.len()];
        for &[a, b, c] in &self.triangles {
            let (b, c) = if mean < 0.0 { (c, b) } else { (b, c) };
            [(a, [b, c]), (b, [c, a]), (c, [a, b])].into_iter().for_each(|(point, side)| opposite[point].push(side));
        }
        let free: Vec<usize> = (0..self.at.len()).filter(|&point| !self.is_pinned[point]).collect();
        for &point in (0..SWEEPS).flat_map(|_| &free) {
            let sides = || opposite[point].iter().map(|side| side.map(|end| self.at[end] - self.at[point]));
            let (mut downhill, mut xx, mut xy, mut yy) = (Vec2::ZERO, 0.0, 0.0, 0.0);
            for [b, c] in sides() {
                let (inverse, rise) = (1.0 / b.cross(c).max(1e-9 * mean.abs()), (c - b).turn_90());
                let energy = (b.hypot2() + c.hypot2() + (c - b).hypot2() + SMALLNESS * mean.abs()) * inverse;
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
            let damping = sides().map(loss).fold(1.0, f64::max);
            if (step / damping).is_finite() {
                self.at[point] += step / damping;
            }
        }
    }

    /// Springs that are too long pull harder, and those that are too short let go.
    fn reweigh(&mut self) {
        let stretch = |spring: &Spring| (self.at[spring.ends[0]] - self.at[spring.ends[1]]).hypot() / spring.share;
        let stretches: Vec<f64> = self.springs.iter().map(stretch).collect();
        let mean = stretches.iter().sum::<f64>() / stretches.len() as f64;
        for (spring, stretch) in self.springs.iter_mut().zip(stretches) {
            let factor = (stretch / mean).clamp(1.0 / MOST_STRETCH, MOST_STRETCH).sqrt();
            spring.weight = (spring.weight * factor).clamp(1.0 / WEIGHT_RANGE, WEIGHT_RANGE);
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
