//! Measures a drawing from its geometry alone, by sampling its curves. It shares no code with the layout engine.

use kurbo::{CubicBez, ParamCurve, Point, Rect, Size};
use serde_json::Value;

#[derive(Clone, Copy)]
pub struct Shape {
    pub rect: Rect,
    pub is_round: bool,
}

pub struct Edge {
    pub ends: [usize; 2],
    pub line: Vec<Point>,
    pub label: Rect,
}

pub struct Drawing {
    pub states: Vec<Shape>,
    pub edges: Vec<Edge>,
    pub marks: Vec<Rect>,
}

/// Points at most 1.5 apart along a chain of cubics.
pub fn sample(path: &[Point]) -> Vec<Point> {
    let along = |four: &[Point]| {
        let curve = CubicBez::new(four[0], four[1], four[2], four[3]);
        let steps = (four.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>() / 1.5).ceil().max(2.0) as u32;
        (1..=steps).map(move |step| curve.eval(f64::from(step) / f64::from(steps)))
    };
    [path[0]].into_iter().chain(path.windows(4).step_by(3).flat_map(along)).collect()
}

impl Shape {
    fn square(rect: Rect) -> Self {
        Self { rect, is_round: false }
    }

    /// Negative inside.
    pub fn distance(&self, point: Point) -> f64 {
        let offset = point - self.rect.center();
        if self.is_round {
            return offset.hypot() - self.rect.width() / 2.0;
        }
        let (x, y) = (offset.x.abs() - self.rect.width() / 2.0, offset.y.abs() - self.rect.height() / 2.0);
        x.max(0.0).hypot(y.max(0.0)) + x.max(y).min(0.0)
    }

    fn gap(&self, other: &Self) -> f64 {
        match (self.is_round, other.is_round) {
            (_, true) => self.distance(other.rect.center()) - other.rect.width() / 2.0,
            (true, false) => other.gap(self),
            _ => Self::square(self.rect.inflate(other.rect.width() / 2.0, other.rect.height() / 2.0))
                .distance(other.rect.center()),
        }
    }

    fn nearest(&self, line: &[Point]) -> f64 {
        line.iter().map(|&point| self.distance(point)).fold(f64::INFINITY, f64::min)
    }
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(index, one)| items[..index].iter().map(move |other| (one, other)))
}

impl Drawing {
    pub fn of_panel(panel: &Value) -> Self {
        let number = |value: &Value| value.as_f64().unwrap();
        let rect = |it: &Value| {
            Rect::from_center_size((number(&it["x"]), number(&it["y"])), Size::new(number(&it["w"]), number(&it["h"])))
        };
        let list = |key: &str| panel[key].as_array().unwrap().iter();
        let edge = |edge: &Value| {
            let path: Vec<Point> =
                edge["path"].as_array().unwrap().iter().map(|it| (number(&it[0]), number(&it[1])).into()).collect();
            Edge {
                ends: ["from", "to"].map(|end| number(&edge[end]) as usize),
                line: sample(&path),
                label: rect(&edge["label"]),
            }
        };
        Self {
            states: list("states").map(|it| Shape { rect: rect(it), is_round: it["shape"] == "circle" }).collect(),
            edges: list("edges").map(edge).collect(),
            marks: list("marks").map(rect).collect(),
        }
    }

    pub fn touching_states(&self) -> usize {
        pairs(&self.states).filter(|(one, other)| one.gap(other) < 2.0).count()
    }

    /// The kind of each collision.
    pub fn collisions(&self) -> Vec<&'static str> {
        let mut found = vec!["state on state"; self.touching_states()];
        let mut note = |kind, happens: bool| found.extend(happens.then_some(kind));
        let texts: Vec<Shape> =
            self.edges.iter().map(|edge| edge.label).chain(self.marks.clone()).map(Shape::square).collect();
        pairs(&texts).for_each(|(one, other)| note("label on label", one.gap(other) < 0.0));
        for (index, edge) in self.edges.iter().enumerate() {
            for (number, state) in self.states.iter().enumerate() {
                note("label on state", texts[index].gap(state) < 0.0);
                note(
                    "edge through state",
                    state.nearest(&edge.line) < if edge.ends.contains(&number) { -1.0 } else { 0.5 },
                );
            }
            let tips = [edge.line[0], edge.line[edge.line.len() - 1]];
            note("loose edge", edge.ends.iter().zip(tips).any(|(&end, tip)| self.states[end].distance(tip) > 1.0));
            for (other, text) in texts.iter().enumerate().filter(|it| it.0 != index) {
                let own = self.edges.get(other).map_or(0.0, |owner| text.nearest(&owner.line) - 1.0);
                note("edge on or nearer a label than its own", text.nearest(&edge.line) < own.max(0.0));
            }
        }
        found
    }

    pub fn crossings(&self) -> usize {
        let is_left = |line: &[Point], point: Point| (line[1] - line[0]).cross(point - line[0]) > 0.0;
        let parts = |line: &[Point], other: &[Point]| is_left(line, other[0]) != is_left(line, other[1]);
        let between = |(one, other): (&Edge, &Edge)| {
            let crossing = |a: &[Point]| other.line.windows(2).filter(|b| parts(a, b) && parts(b, a)).count();
            one.line.windows(2).map(crossing).sum::<usize>()
        };
        pairs(&self.edges).map(between).sum()
    }

    pub fn bounds(&self) -> Rect {
        let points = self.edges.iter().flat_map(|edge| &edge.line).map(|&point| Rect::from_points(point, point));
        let boxes = self.states.iter().map(|state| state.rect).chain(self.edges.iter().map(|edge| edge.label));
        boxes.chain(points).reduce(|all, rect| all.union(rect)).unwrap()
    }

    pub fn edge_length(&self) -> f64 {
        self.edges.iter().flat_map(|edge| edge.line.windows(2)).map(|pair| pair[0].distance(pair[1])).sum()
    }
}
