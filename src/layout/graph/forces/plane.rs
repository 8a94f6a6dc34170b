//! Keeps a drawing that needs no crossing free of them. Forces alone cannot add one, but a warp of the plane, a new set of
//! samples or a new curve can where lines are very close.

use kurbo::Affine;

use crate::layout::graph::drawing::Drawing;

const MOST_TRIES: usize = 4;
/// A draft grows by 15% where a step fails, since its start is too tight for the forces.
const DRAFT_GROWTH: f64 = 1.15;

impl Drawing<'_> {
    pub fn is_planned_plane(&self) -> bool {
        self.planned_crossings == Some(0)
    }

    /// Each edge as often as it is crossed.
    pub fn crossed_edges(&mut self) -> Vec<usize> {
        self.index();
        self.edges.iter().flat_map(|edge| self.crossed_by(edge)).collect()
    }

    /// Takes a step, unless that adds a crossing to a plane drawing. Then it gives the edges that would have crossed.
    pub fn try_step(&mut self, step: impl FnOnce(&mut Self)) -> Option<Vec<usize>> {
        let before = self.is_planned_plane().then(|| self.copy_without_index());
        step(self);
        let mut before = before?;
        let crossed = self.crossed_edges();
        if crossed.is_empty() || crossed.len() <= before.crossed_edges().len() {
            return None;
        }
        if before.is_draft() {
            before.transform(Affine::scale(DRAFT_GROWTH));
        }
        *self = before;
        Some(crossed)
    }

    /// The same, but tried again with those edges frozen.
    pub fn step_around_crossings(&mut self, step: impl Fn(&mut Self)) {
        let mut frozen = Vec::new();
        for _ in 0..MOST_TRIES {
            let Some(crossed) = self.try_step(&step) else { break };
            crossed.iter().for_each(|&edge| self.edges[edge].is_frozen = true);
            frozen.extend(crossed);
        }
        frozen.into_iter().for_each(|edge| self.edges[edge].is_frozen = false);
    }
}
