//! How much memory a figure takes to draw, counted in the points of paths. A point takes about 200 bytes at its peak.

use super::{Content, Emphasis, Figure, Graph, Picture, Timeline};
use crate::typeset::Text;

/// A state, an edge or a cell, with its layout and its outline, takes the memory of about 25 points, and a glyph of 2.
const PART_POINTS: usize = 25;
const GLYPH_POINTS: usize = 2;
/// A cell of a mosaic is only a number.
const MOSAIC_CELLS_PER_POINT: usize = 16;
/// A figure of more points is drawn alone, and its formats and frames one after another, so that the memory does not
/// grow with the cores.
const MOST_POINTS_IN_PARALLEL: usize = 250_000;

fn of_text(text: &Text) -> usize {
    GLYPH_POINTS * text.shaped.glyphs.len()
}

/// Each part's points, with the frames in which it shows.
fn of_graph(graph: &Graph) -> impl Iterator<Item = (usize, &Timeline)> {
    let nodes = graph.nodes.iter().map(|node| (PART_POINTS + of_text(&node.text), &node.timeline));
    let texts = graph.letterings.iter().take(1).flat_map(|lettering| &lettering.texts);
    nodes.chain(graph.edges.iter().zip(texts).map(|(edge, text)| (PART_POINTS + of_text(text), &edge.timeline)))
}

fn of_picture(picture: &Picture) -> impl Iterator<Item = (usize, &Timeline)> {
    let contours = picture.contours.iter().map(|contour| (contour.path.elements().len(), &contour.timeline));
    let cells = picture.cells.iter().map(|cell| (PART_POINTS + cell.text.as_ref().map_or(0, of_text), &cell.timeline));
    contours.chain(cells).chain(picture.inscriptions.iter().map(|own| (of_text(&own.piece.text), &own.piece.timeline)))
}

impl Content {
    fn parts(&self) -> Box<dyn Iterator<Item = (usize, &Timeline)> + '_> {
        match self {
            Self::Automaton(graph) => Box::new(of_graph(graph)),
            Self::Tree(tree) => {
                let notes = tree.notes.iter().flatten().map(|note| (of_text(&note.text), &note.timeline));
                Box::new(of_graph(&tree.graph).chain(notes))
            }
            Self::Bipartite(columns) => Box::new(of_graph(&columns.graph)),
            Self::Picture(picture) => Box::new(of_picture(picture)),
        }
    }

    pub fn mosaic_cells(&self) -> usize {
        if let Self::Picture(Picture { mosaic: Some(mosaic), .. }) = self { mosaic.cells.len() } else { 0 }
    }

    pub fn points(&self) -> usize {
        self.parts().map(|(points, _)| points).sum::<usize>() + self.mosaic_cells() / MOSAIC_CELLS_PER_POINT
    }
}

impl Figure {
    /// The points of all frames together.
    pub fn painted_points(&self) -> usize {
        let shown = |timeline: &Timeline| {
            let hidden = timeline.stretches(self.frames).filter(|(_, emphasis)| *emphasis == Emphasis::Hidden);
            self.frames.saturating_sub(hidden.map(|(frames, _)| frames.len()).sum())
        };
        self.panels().flat_map(|panel| panel.content.parts()).map(|(points, timeline)| points * shown(timeline)).sum()
    }

    pub fn is_large(&self) -> bool {
        self.panels().map(|panel| panel.content.points()).sum::<usize>() > MOST_POINTS_IN_PARALLEL
    }
}
