//! The outlines of the regions of a grid in which each cell has a label.

/// The label of what lies around the grid, and of cells that belong to no region.
pub const OUTSIDE: u32 = u32::MAX;

/// A column and a row. It can lie outside the grid.
pub type Place = [i32; 2];

/// Clockwise from the right, with y down.
const HEADINGS: [Place; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

#[derive(Clone, Copy)]
pub struct LabelGrid<'a> {
    pub width: usize,
    pub labels: &'a [u32],
}

/// One side of a cell, followed with that cell on the right.
#[derive(Clone, Copy, PartialEq)]
pub struct Crack {
    pub inside: Place,
    /// An index into `HEADINGS`.
    pub heading: usize,
}

fn moved([x, y]: Place, heading: usize) -> Place {
    let [across, down] = HEADINGS[heading % 4];
    [x + across, y + down]
}

impl Crack {
    pub fn outside(self) -> Place {
        moved(self.inside, self.heading + 3)
    }

    /// The corner at which it ends, as the cell that has it for its top left corner.
    pub fn end(self) -> Place {
        let [x, y] = self.inside;
        [[x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]][self.heading]
    }

    pub fn start(self) -> Place {
        moved(self.end(), self.heading + 2)
    }
}

impl LabelGrid<'_> {
    pub fn index(self, [x, y]: Place) -> Option<usize> {
        let (x, y) = (usize::try_from(x).ok().filter(|&x| x < self.width)?, usize::try_from(y).ok()?);
        Some(y * self.width + x).filter(|&index| index < self.labels.len())
    }

    pub fn label(self, place: Place) -> u32 {
        self.index(place).map_or(OUTSIDE, |index| self.labels[index])
    }

    pub fn place(self, index: usize) -> Place {
        [(index % self.width) as i32, (index / self.width) as i32]
    }

    pub fn neighbours(place: Place) -> [Place; 4] {
        [0, 1, 2, 3].map(|heading| moved(place, heading))
    }

    /// Whether more than two cracks meet at this corner.
    pub fn is_junction(self, [x, y]: Place) -> bool {
        let around = [[x - 1, y - 1], [x, y - 1], [x, y], [x - 1, y]].map(|place| self.label(place));
        (0..4).filter(|&index| around[index] != around[(index + 1) % 4]).count() > 2
    }

    /// Visits each closed outline of the labels that are `wanted`: clockwise round a region, and the other way round a
    /// hole. Cells that only share a corner are not joined.
    pub fn rings(self, wanted: impl Fn(u32) -> bool, mut visit: impl FnMut(u32, &[Crack])) {
        // Every ring runs along the top of some cell.
        let (mut is_top_followed, mut ring) = (vec![false; self.labels.len()], Vec::new());
        for (index, &label) in self.labels.iter().enumerate() {
            let above = index.checked_sub(self.width).map_or(OUTSIDE, |above| self.labels[above]);
            if label == above || label == OUTSIDE || is_top_followed[index] || !wanted(label) {
                continue;
            }
            let mut crack = Crack { inside: self.place(index), heading: 0 };
            ring.clear();
            while ring.first() != Some(&crack) {
                ring.push(crack);
                self.index(crack.inside)
                    .filter(|_| crack.heading == 0)
                    .into_iter()
                    .for_each(|it| is_top_followed[it] = true);
                let ahead = Crack { inside: moved(crack.inside, crack.heading), ..crack };
                crack = match () {
                    () if self.label(ahead.inside) != label => Crack { heading: (crack.heading + 1) % 4, ..crack },
                    () if self.label(ahead.outside()) == label => {
                        Crack { inside: ahead.outside(), heading: (crack.heading + 3) % 4 }
                    }
                    () => ahead,
                };
            }
            visit(label, &ring);
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{BezPath, Point, Shape};

    use super::*;
    use crate::panels::pictures::paths::polygon;

    #[test]
    fn the_rings_of_a_label_wind_once_round_its_cells_and_no_others() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..60 {
            let width = random.usize(1..9);
            let labels: Vec<u32> =
                (0..width * random.usize(1..9)).map(|_| [0, 0, 1, 2, OUTSIDE][random.usize(..5)]).collect();
            let (grid, mut paths) = (LabelGrid { width, labels: &labels }, [(); 3].map(|()| BezPath::new()));
            let point = |[x, y]: Place| Point::new(x.into(), y.into());
            grid.rings(
                |_| true,
                |label, ring| paths[label as usize].extend(polygon(ring.iter().map(|it| point(it.start())))),
            );
            for (index, &label) in labels.iter().enumerate() {
                let windings = paths.each_ref().map(|path| path.winding(point(grid.place(index)) + (0.5, 0.5)));
                assert_eq!(windings, [0, 1, 2].map(|own| i32::from(own == label)));
            }
        }
    }
}
