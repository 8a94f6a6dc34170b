//! A placed panel → the paths and texts that draw it.

use kurbo::{Affine, Line, PathSeg, Point, Shape as _, Vec2};

use super::geometry::{ARC_TOLERANCE, LEVEL, unit};
use super::placed::{
    PlacedCell, PlacedContour, PlacedEdge, PlacedMark, PlacedPanel, PlacedState, centered_origin, name_origin,
};
use super::scene::{Group, Ink, Item, PathForm, PathItem, Role, ScenePanel, Surface, TextItem};
use crate::figure::{Anchor, Timeline};
use crate::hints::DOWN;
use crate::style::{Look, Style};
use crate::typeset::Text;

pub fn lower<'a>(panel: PlacedPanel<'a>, style: &Style) -> ScenePanel<'a> {
    let PlacedPanel { kind, states, edges, contours, mut cells, texts, mosaic, text_look, pinning, collisions } = panel;
    // The highlighted cells come last, so that no neighbour covers their border.
    cells.sort_by_key(|placed| placed.cell.timeline.at(usize::MAX));
    let (on_top, contours): (Vec<_>, Vec<_>) = contours.into_iter().partition(|placed| placed.contour.is_on_top);
    let mut items: Vec<Item> = contours.into_iter().map(contour).collect();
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
    ScenePanel { kind, items, pinning, collisions, mosaic }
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
    group(Role::State(placed), items)
}

fn straight_arrow(tail: Point, tip: Point) -> PathForm {
    PathForm::Arrow { curve: PathSeg::Line(Line::new(tail, tip)).to_cubic().into(), gap: None }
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
    let line = ink.path(PathForm::Arrow { curve: placed.route.curve.clone(), gap: placed.gap() });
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
