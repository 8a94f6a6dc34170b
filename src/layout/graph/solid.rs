//! What takes up room in a drawing, and how far it is from a line or another such element.

use kurbo::{Line, Point, Rect, Vec2};

use super::grid::Segment;
use crate::layout::geometry::{Body, LEVEL, direction};
use crate::style::Shape;

/// A box, a disc, or a box with a round rim.
#[derive(Clone, Copy)]
pub struct Solid {
    pub center: Point,
    pub half: Vec2,
    pub radius: f64,
    /// The unit vector along its width.
    pub along: Vec2,
}

/// The space between a solid and something else.
#[derive(Clone, Copy)]
pub struct Gap {
    /// Negative if they overlap.
    pub width: f64,
    /// The way in which the other would have to move to widen it.
    pub outwards: Vec2,
}

impl From<Rect> for Solid {
    fn from(rect: Rect) -> Self {
        Self { center: rect.center(), half: rect.size().to_vec2() / 2.0, radius: 0.0, along: LEVEL }
    }
}

impl From<&Body> for Solid {
    fn from(body: &Body) -> Self {
        match body.shape {
            Shape::Circle => Self::disc(body.center, body.half.x),
            Shape::Box => body.bounds().into(),
        }
    }
}

impl Solid {
    pub fn disc(center: Point, radius: f64) -> Self {
        Self { center, half: Vec2::ZERO, radius, along: LEVEL }
    }

    /// A line with this half width.
    pub fn stroke(Line { p0, p1 }: Line, radius: f64) -> Self {
        Self { center: p0.midpoint(p1), half: Vec2::new(p0.distance(p1) / 2.0, 0.0), radius, along: direction(p1 - p0) }
    }

    /// A vector along and across its own axes.
    pub fn local(&self, vector: Vec2) -> Vec2 {
        Vec2::new(self.along.dot(vector), self.along.cross(vector))
    }

    fn global(&self, vector: Vec2) -> Vec2 {
        self.along * vector.x + self.along.turn_90() * vector.y
    }

    /// Half the box around it without its rim, where its width runs `along`.
    fn half_extent(&self, along: Vec2) -> Vec2 {
        let (cos, sin) = (along.x.abs(), along.y.abs());
        Vec2::new(cos * self.half.x + sin * self.half.y, sin * self.half.x + cos * self.half.y)
    }

    pub fn bounds(&self) -> Rect {
        let reach = self.half_extent(self.along) + Vec2::splat(self.radius);
        Rect::new(self.center.x - reach.x, self.center.y - reach.y, self.center.x + reach.x, self.center.y + reach.y)
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        self.gap_to(&Self::disc(point, 0.0)).width
    }

    /// Exact, but for two boxes at an angle. Those go by separating axes, which is too small off the corners.
    pub fn gap_to(&self, other: &Self) -> Gap {
        let own = self.gap_on_own_axes(other);
        if self.along == other.along {
            return own;
        }
        let its = other.gap_on_own_axes(self);
        if own.width >= its.width { own } else { Gap { outwards: -its.outwards, ..its } }
    }

    fn gap_on_own_axes(&self, other: &Self) -> Gap {
        let offset = self.local(other.center - self.center);
        let apart = Vec2::new(offset.x.abs(), offset.y.abs()) - self.half - other.half_extent(self.local(other.along));
        let (width, way) = if apart.x > 0.0 && apart.y > 0.0 {
            (apart.hypot(), apart.normalize())
        } else if apart.x >= apart.y {
            (apart.x, Vec2::new(1.0, 0.0))
        } else {
            (apart.y, Vec2::new(0.0, 1.0))
        };
        let outwards = self.global(Vec2::new(way.x.copysign(offset.x), way.y.copysign(offset.y)));
        Gap { width: width - self.radius - other.radius, outwards }
    }

    /// Exact for a disc. For a box it goes by separating axes, and is too small off the corners.
    pub fn gap_to_segment(&self, segment: &Segment) -> Gap {
        if self.half == Vec2::ZERO {
            let inwards = segment.nearest(self.center).offset;
            return Gap { width: inwards.hypot() - self.radius, outwards: direction(-inwards) };
        }
        let offset = self.local(segment.start + segment.along / 2.0 - self.center);
        let (along, normal) = (self.local(segment.along), self.local(segment.direction()).turn_90());
        let across = offset.dot(normal).abs() - normal.x.abs() * self.half.x - normal.y.abs() * self.half.y;
        let x = offset.x.abs() - along.x.abs() / 2.0 - self.half.x;
        let y = offset.y.abs() - along.y.abs() / 2.0 - self.half.y;
        // A line that runs through the box can leave it only sideways.
        let upright = if x > y { x } else { y };
        let (width, outwards) = if across >= upright || upright <= 0.0 {
            (across, normal * offset.dot(normal).signum())
        } else if x > y {
            (x, Vec2::new(offset.x.signum(), 0.0))
        } else {
            (y, Vec2::new(0.0, offset.y.signum()))
        };
        Gap { width: width - self.radius, outwards: self.global(outwards) }
    }
}

/// The narrowest gap to each of many numbered items, where an item can be met several times.
#[derive(Clone, Default)]
pub struct Narrowest<T> {
    /// For each number, its place in `found` plus one, or 0.
    places: Vec<usize>,
    found: Vec<(usize, Gap, T)>,
}

impl<T> Narrowest<T> {
    pub fn new() -> Self {
        Self { places: Vec::new(), found: Vec::new() }
    }

    pub fn offer(&mut self, number: usize, gap: Gap, detail: T) {
        if number >= self.places.len() {
            self.places.resize(number + 1, 0);
        }
        match self.places[number].checked_sub(1) {
            Some(place) => {
                let (_, known, _) = &self.found[place];
                if gap.width < known.width {
                    self.found[place] = (number, gap, detail);
                }
            }
            None => {
                self.found.push((number, gap, detail));
                self.places[number] = self.found.len();
            }
        }
    }

    /// Gives them in the order in which they were first met, and forgets them.
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, Gap, T)> {
        self.found.iter().for_each(|&(number, ..)| self.places[number] = 0);
        self.found.drain(..)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_have_their_width_and_their_way() {
        let (rect, disc) = (Solid::from(Rect::new(-10.0, -5.0, 10.0, 5.0)), Solid::disc(Point::new(13.0, 9.0), 2.0));
        let gap = rect.gap_to(&disc);
        assert!(gap.width == 3.0 && (gap.outwards - Vec2::new(0.6, 0.8)).hypot() < 1e-12);
        let level = |y: f64| Segment::all_of(0, &[Point::new(-2.0, y), Point::new(30.0, y)]).next().unwrap();
        assert_eq!([8.0, -3.0].map(|y| rect.gap_to_segment(&level(y)).width), [3.0, -2.0]);
        assert_eq!(rect.gap_to_segment(&level(-3.0)).outwards, Vec2::new(0.0, -1.0));
        assert_eq!(disc.gap_to_segment(&level(0.0)).width, 7.0);
    }

    #[test]
    fn a_slanted_solid_is_measured_on_its_own_axes() {
        let slanted = Solid::stroke(Line::new((0.0, 0.0), (40.0, 30.0)), 1.0);
        assert!((slanted.distance_to(Point::new(14.0, 23.0)) - 9.0).abs() < 1e-9);
        let corner = Solid::from(Rect::new(4.0, 23.0, 14.0, 30.0));
        assert!([slanted.gap_to(&corner), corner.gap_to(&slanted)].iter().all(|gap| (gap.width - 9.0).abs() < 1e-9));
        let beside = Segment::all_of(0, &[Point::new(-3.0, 4.0), Point::new(37.0, 34.0)]).next().unwrap();
        assert!((slanted.gap_to_segment(&beside).width - 4.0).abs() < 1e-9);
    }
}
