//! Graphviz dot's drawings of the same graphs, and how ours compare.

use std::io::Write;
use std::process::{Command, Stdio};

use kurbo::{Point, Rect};
use serde_json::Value;

use super::score::{Drawing, Edge, Shape, sample};

/// The same states and labels at the same sizes, left to right, with dot's own spacing.
pub fn as_dot(drawing: &Drawing) -> String {
    let mut text = String::from("digraph { rankdir=LR; node [label=\"\", fixedsize=true]; edge [dir=none];\n");
    for (id, Shape { rect, is_round }) in drawing.states.iter().enumerate() {
        let shape = if *is_round { "circle" } else { "box" };
        text +=
            &format!("{id} [shape={shape}, width={:.3}, height={:.3}];\n", rect.width() / 72.0, rect.height() / 72.0);
    }
    for (id, Edge { ends: [from, to], label, .. }) in drawing.edges.iter().enumerate() {
        let cell =
            format!("<td width=\"{}\" height=\"{}\"></td>", label.width().ceil() + 2.0, label.height().ceil() + 2.0);
        let table = format!("<table border=\"0\" cellspacing=\"0\" cellpadding=\"0\"><tr>{cell}</tr></table>");
        text += &format!("{from} -> {to} [id={id}, label=<{table}>];\n");
    }
    text + "}"
}

fn redrawn(ours: &Drawing) -> Drawing {
    let mut dot = Command::new("dot")
        .arg("-Tjson0")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("dot is not installed");
    dot.stdin.take().unwrap().write_all(as_dot(ours).as_bytes()).unwrap();
    let graph: Value = serde_json::from_slice(&dot.wait_with_output().unwrap().stdout).unwrap();
    let points = |text: &Value| -> Vec<Point> {
        let point = |pair: &str| pair.split_once(',').map(|(x, y)| Point::new(x.parse().unwrap(), y.parse().unwrap()));
        text.as_str().unwrap().split(' ').filter_map(point).collect()
    };
    let moved = |rect: Rect, to: &Value| Rect::from_center_size(points(to)[0], rect.size());
    let states = ours.states.iter().zip(graph["objects"].as_array().unwrap());
    let edge = |drawn: &Value| {
        let own = &ours.edges[drawn["id"].as_str().unwrap().parse::<usize>().unwrap()];
        Edge { ends: own.ends, line: sample(&points(&drawn["pos"])), label: moved(own.label, &drawn["lp"]) }
    };
    Drawing {
        states: states.map(|(own, drawn)| Shape { rect: moved(own.rect, &drawn["pos"]), ..*own }).collect(),
        edges: graph["edges"].as_array().unwrap().iter().map(edge).collect(),
        marks: Vec::new(),
    }
}

/// Pairs are ours and dot's; ratios are medians of ours over dot's.
#[derive(Debug)]
pub struct Comparison {
    pub collisions: [usize; 2],
    pub crossings: [usize; 2],
    pub without_crossing: [usize; 2],
    pub area: f64,
    pub edge_length: f64,
}

pub fn compare(drawings: Vec<Drawing>) -> Comparison {
    let both: Vec<[Drawing; 2]> =
        drawings.into_iter().map(|ours| (redrawn(&ours), ours)).map(|(dot, ours)| [ours, dot]).collect();
    let total = |measure: fn(&Drawing) -> usize| [0, 1].map(|side| both.iter().map(|pair| measure(&pair[side])).sum());
    let median = |measure: fn(&Drawing) -> f64| {
        let mut ratios: Vec<f64> = both.iter().map(|[ours, dot]| measure(ours) / measure(dot)).collect();
        ratios.sort_by(f64::total_cmp);
        ratios[ratios.len() / 2]
    };
    Comparison {
        collisions: total(|it| it.collisions().len()),
        crossings: total(Drawing::crossings),
        without_crossing: total(|it| usize::from(it.crossings() == 0)),
        area: median(|it| it.bounds().area()),
        edge_length: median(Drawing::edge_length),
    }
}
