//! A placed panel → the paths and texts that draw it.

use kurbo::{Affine, BezPath, Line, ParamCurve, ParamCurveArclen, PathSeg, Point, Shape as _, Vec2};

use super::geometry::{ARC_TOLERANCE, LEVEL, unit};
use super::graph::FrameBox;
use super::placed::{
    PlacedCell, PlacedContour, PlacedEdge, PlacedMark, PlacedPanel, PlacedState, centered_origin, name_origin,
};
use super::scene::{Group, Ink, Item, PathForm, PathItem, Role, ScenePanel, Surface, TextItem};
use crate::figure::{Anchor, Frame, Timeline};
use crate::hints::DOWN;
use crate::style::{Look, Style};
use crate::typeset::Text;

pub fn lower<'a>(panel: PlacedPanel<'a>, style: &Style) -> ScenePanel<'a> {
    let PlacedPanel {
        kind,
        states,
        edges,
        frames,
        contours,
        mut cells,
        texts,
        mosaic,
        shift,
        text_look,
        pinning,
        collisions,
    } = panel;
    // The highlighted cells come last, so that no neighbour covers their border.
    cells.sort_by_key(|placed| placed.cell.timeline.at(usize::MAX));
    let (on_top, contours): (Vec<_>, Vec<_>) = contours.into_iter().partition(|placed| placed.contour.is_on_top);
    let mut items: Vec<Item> = contours.into_iter().map(contour).collect();
    // The larger come first, so that their fill does not hide the frames in them.
    let mut by_size: Vec<_> = frames.iter().collect();
    by_size.sort_by_key(|(own, _)| std::cmp::Reverse(own.nodes.len()));
    items.extend(by_size.into_iter().flat_map(|(own, place)| frame(own, place)));
    items.extend(states.into_iter().map(|placed| state(placed, style)));
    items.extend(edges.into_iter().map(edge).chain(cells.into_iter().map(cell)).chain(on_top.into_iter().map(contour)));
    items.extend(texts.into_iter().map(|placed| {
        let ink = Ink::new(
            Look { line_width: None, text_color: placed.color.or(text_look.text_color), ..text_look },
            placed.timeline,
            Surface::Line,
        );
        Item::Text(TextItem { text: placed.text, origin: placed.origin, along: LEVEL, anchor: placed.anchor, ink })
    }));
    let frames = frames.into_iter().map(|(own, place)| (own, place.rect)).collect();
    ScenePanel { kind, items, frames, pinning, collisions, mosaic, shift }
}

impl Ink {
    fn new(look: Look, timeline: &Timeline, surface: Surface) -> Self {
        Self { look, timeline: timeline.clone(), surface }
    }

    fn path<'a>(&self, form: PathForm) -> Item<'a> {
        Item::Path(PathItem { form, contour: None, ink: self.clone() })
    }

    fn text<'a>(&self, text: &'a Text, origin: Point, along: Vec2) -> Item<'a> {
        Item::Text(TextItem { text, origin, along, anchor: Anchor::Middle, ink: self.clone() })
    }
}

fn group<'a>(role: Role<'a>, items: Vec<Item<'a>>) -> Item<'a> {
    Item::Group(Box::new(Group { role, items }))
}

fn contour(PlacedContour { contour, shift }: PlacedContour) -> Item {
    let surface = if contour.look.fill.is_some() { Surface::Area } else { Surface::Line };
    let ink = Ink::new(contour.look, &contour.timeline, surface);
    let path =
        if shift == Vec2::ZERO { contour.path.clone() } else { (Affine::translate(shift) * &*contour.path).into() };
    Item::Path(PathItem { form: PathForm::Plain(path), contour: Some(contour), ink })
}

/// A rounded box, less the stretches on which something else stands.
fn frame<'a>(frame: &'a Frame, place: &FrameBox) -> Vec<Item<'a>> {
    const CORNER: f64 = 6.0;
    const AROUND_GAP: f64 = 1.5;
    /// A side that is cut is tested at points this far apart.
    const STEP: f64 = 0.5;
    let whole = place.rect.to_rounded_rect(CORNER).to_path(ARC_TOLERANCE);
    let is_open = |point: Point| place.gaps.iter().all(|gap| !gap.inset(AROUND_GAP).contains(point));
    let mut pieces = Vec::new();
    for segment in whole.segments() {
        let steps = (segment.arclen(STEP) / STEP).ceil().max(1.0) as usize;
        let open: Vec<usize> =
            (0..steps).filter(|&step| is_open(segment.eval((step as f64 + 0.5) / steps as f64))).collect();
        let runs = open.chunk_by(|step, next| step + 1 == *next);
        pieces.extend(runs.map(|run| {
            segment.subsegment(run[0] as f64 / steps as f64..(run[run.len() - 1] + 1) as f64 / steps as f64)
        }));
    }
    let ink = |look: Look, surface: Surface| Ink::new(look, &frame.timeline, surface);
    let border = if place.gaps.is_empty() { whole.clone() } else { BezPath::from_path_segments(pieces.into_iter()) };
    let line = ink(Look { fill: None, ..frame.look }, Surface::Line);
    let area = ink(Look { line_width: Some(0.0), ..frame.look }, Surface::Area);
    let area = frame.look.fill.map(|_| area.path(PathForm::Plain(whole.into())));
    let title = frame.title.as_ref().map(|text| line.text(text, centered_origin(text, place.title.center()), LEVEL));
    area.into_iter().chain([line.path(PathForm::Plain(border.into()))]).chain(title).collect()
}

fn state<'a>(placed: PlacedState<'a>, style: &Style) -> Item<'a> {
    let (node, body) = (placed.node, placed.body);
    let ink = Ink::new(node.look, &node.timeline, Surface::Area);
    let border = if node.is_ringed { PathForm::Ringed(body) } else { PathForm::Plain(body.outline(0.0).into()) };
    let mut items = vec![ink.path(border), ink.text(&node.text, name_origin(&node.text, body.center), LEVEL)];
    // A mark appears with its state, and takes none of its emphasis. As a glyph it still has the colour of lines.
    let look = Look { color: Some(style.color), ..Look::default() };
    items.extend(
        placed.mark.as_ref().map(|own| mark(own, &Ink::new(look, &node.timeline.without_emphasis(), Surface::Line))),
    );
    if let Some(exit) = &placed.exit {
        let ink = Ink::new(Look::default(), &node.timeline.without_emphasis(), Surface::Line);
        items.push(ink.path(straight_arrow(exit.tail, exit.tip)));
        items.extend(exit.label.map(|(text, rect)| ink.text(text, centered_origin(text, rect.center()), LEVEL)));
    }
    if let Some(note) = &placed.note {
        let ink = Ink::new(Look::default(), &node.timeline.without_emphasis(), Surface::Line);
        items.push(ink.text(note.text, centered_origin(note.text, note.bounds.center()), LEVEL));
    }
    group(Role::State(placed), items)
}

fn straight_arrow(tail: Point, tip: Point) -> PathForm {
    PathForm::Arrow { curve: PathSeg::Line(Line::new(tail, tip)).to_cubic().into(), has_tip: true, gap: None }
}

fn mark<'a>(mark: &PlacedMark<'a>, ink: &Ink) -> Item<'a> {
    let Some(glyph) = mark.glyph else {
        return ink.path(straight_arrow(mark.tail, mark.tip));
    };
    // The glyph points up, which suits a mark below its state.
    let (along, center) = (unit(mark.side - DOWN), mark.bounds.center());
    let turned = Affine::new([along.x, along.y, -along.y, along.x, center.x, center.y]);
    ink.text(glyph, turned * centered_origin(glyph, Point::ZERO), along)
}

fn edge(placed: PlacedEdge) -> Item {
    let ink = Ink::new(placed.edge.look, &placed.edge.timeline, Surface::Line);
    let line = ink.path(PathForm::Arrow {
        curve: placed.route.curve.clone(),
        has_tip: placed.edge.has_tip,
        gap: placed.gap(),
    });
    let label = ink.text(placed.text, placed.turn() * placed.label_origin(), placed.along);
    group(Role::Edge(placed), vec![line, label])
}

fn cell(placed: PlacedCell) -> Item {
    let (cell, rect) = (placed.cell, placed.rect);
    let ink = Ink::new(cell.look, &cell.timeline, Surface::Area);
    let text = cell.text.as_ref().map(|text| ink.text(text, name_origin(text, rect.center()), LEVEL));
    group(
        Role::Cell(placed),
        [ink.path(PathForm::Plain(rect.to_path(ARC_TOLERANCE).into()))].into_iter().chain(text).collect(),
    )
}
