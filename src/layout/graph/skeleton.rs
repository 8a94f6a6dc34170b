//! The automaton as placement sees it: an undirected graph without loops, on a lattice whose unit is the pitch.

use std::collections::{BTreeMap, VecDeque};

use kurbo::{Point, Vec2};
use petgraph::unionfind::UnionFind;

use super::{Arrow, Problem, sides};
use crate::layout::geometry::{from_centimetres, unit};
use crate::style::CM;

/// Past this many states or links, search no longer pays.
const MOST_SEARCHED_STATES: usize = 48;
const MOST_SEARCHED_LINKS: usize = 110;

/// What loops and labels usually add to the width of a drawing, and to its height, where loops like to stand.
const OVERHANG: f64 = 18.0;
const OVERHANG_IN_HEIGHT: f64 = 34.0;

/// The share of the usual gap that two states may do with, so that a diagonal neighbour is not too close.
pub const TIGHT_GAP: f64 = 0.93;
/// An automaton of more states cannot fit, and is better about square than squeezed into a column: its page is taken to
/// be this many steps wide for the root of its states.
const MOST_FITTING_STATES: usize = 30;
const SPAN_PER_ROOT: f64 = 1.5;
/// In points: the label of one digit that the usual gap holds, and the stubs that a label beside its edge leaves free.
const LABEL_IN_USUAL_GAP: f64 = 9.0;
const STUBS_BESIDE_LABEL: f64 = 10.0;
/// Lengths within this factor are evened out to the greater, since so small a difference would only look like a slip.
const EVENED: f64 = 1.15;
/// In millimetres: what rounding errors may add to a pitch without making it a millimetre longer.
const PITCH_SLACK: f64 = 0.05;

/// The one or two edges between two states.
pub struct Link {
    pub ends: [usize; 2],
    /// The first leads from `ends[0]` to `ends[1]`.
    pub edges: Vec<usize>,
    /// The least distance across and down that leaves room for its labels.
    pub need: Vec2,
    /// 1 or −1 if a breadth-first search first reaches `ends[1]` or `ends[0]` along it, and otherwise 0.
    pub progress: f64,
    pub fixed_bend: Option<f64>,
}

impl Link {
    pub fn is_pair(&self) -> bool {
        self.edges.len() == 2
    }

    pub fn other(&self, end: usize) -> usize {
        self.ends[0] + self.ends[1] - end
    }
}

pub struct Site {
    pub half: Vec2,
    pub has_loop: bool,
    pub has_mark: bool,
    pub fixed: Option<Point>,
    pub links: Vec<usize>,
}

pub struct Skeleton {
    pub sites: Vec<Site>,
    pub links: Vec<Link>,
    /// The neighbours of each site, with a few more so that all are connected.
    pub neighbours: Vec<Vec<usize>>,
    /// One site of each component but the first.
    pub strays: Vec<usize>,
    /// The sites breadth-first from the initial state, and the depth of each site.
    pub order: Vec<usize>,
    pub depth: Vec<usize>,
    /// In points.
    pub pitch: Vec2,
    /// The least space between two states.
    pub gap: Vec2,
    /// The way in which the drawing reads.
    pub flow: Vec2,
    /// The side on which start marks usually stand.
    pub mark_side: Vec2,
    /// Whether the author chose that way.
    pub has_direction: bool,
    /// The greatest distance between the leftmost and the rightmost site that fits.
    pub max_span: f64,
    /// The same from top to bottom.
    pub max_depth: f64,
}

pub fn divide(a: Vec2, b: Vec2) -> Vec2 {
    Vec2::new(a.x / b.x, a.y / b.y)
}

pub fn multiply(a: Vec2, b: Vec2) -> Vec2 {
    Vec2::new(a.x * b.x, a.y * b.y)
}

impl Skeleton {
    pub fn new(problem: &Problem) -> Self {
        let gap = problem.gap();
        let mut links = links(problem, gap);
        let pitch = pitch(problem, &links, gap);
        links.iter_mut().for_each(|link| link.need = divide(link.need, pitch));
        let site = |state: &super::StateBox| Site {
            half: divide(state.half, pitch),
            has_loop: false,
            has_mark: state.is_initial,
            fixed: state.hints.pin.map(|pin| divide(from_centimetres(pin).to_vec2(), pitch).to_point()).or(state.guide),
            links: Vec::new(),
        };
        let mut sites: Vec<Site> = problem.states.iter().map(site).collect();
        problem.edges.iter().filter(|edge| edge.from == edge.to).for_each(|edge| sites[edge.from].has_loop = true);
        for (index, link) in links.iter().enumerate() {
            link.ends.iter().for_each(|&end| sites[end].links.push(index));
        }
        let widest = problem.states.iter().map(|state| 2.0 * state.half.x).fold(0.0, f64::max);
        // A large automaton cannot fit, and is better about square than squeezed into a column.
        let least_span =
            if sites.len() > MOST_FITTING_STATES { SPAN_PER_ROOT * (sites.len() as f64).sqrt() } else { 0.0 };
        let (neighbours, strays) = connected_neighbours(&sites, &links);
        let mut skeleton = Self {
            neighbours,
            strays,
            order: Vec::new(),
            depth: Vec::new(),
            pitch,
            gap: divide(Vec2::splat(gap), pitch),
            flow: unit(problem.hints.direction.unwrap_or(0.0)).round(),
            mark_side: unit(sides::usual_for_mark(problem)),
            has_direction: problem.hints.direction.is_some(),
            max_span: ((problem.page.width - widest - OVERHANG) / pitch.x).max(least_span),
            max_depth: ((problem.page.height - problem.state_size - OVERHANG_IN_HEIGHT) / pitch.y).max(least_span),
            sites,
            links,
        };
        skeleton.explore(problem);
        debug_assert_eq!(skeleton.order.len(), skeleton.len(), "the added neighbours connect all sites");
        skeleton
    }

    pub fn len(&self) -> usize {
        self.sites.len()
    }

    pub fn is_small(&self) -> bool {
        self.len() <= MOST_SEARCHED_STATES && self.links.len() <= MOST_SEARCHED_LINKS
    }

    /// Whether it has at most a fifth more links than sites, so that it is mostly chains.
    pub fn is_thin(&self) -> bool {
        self.links.len() <= self.len() + self.len() / 5
    }

    /// Searches along the arrows first, and against them for whatever is left.
    fn explore(&mut self, problem: &Problem) {
        let root = self.sites.iter().position(|site| site.has_mark).unwrap_or(0);
        self.depth = vec![usize::MAX; self.len()];
        (self.order, self.depth[root]) = (vec![root], 0);
        for along_arrows in [true, false] {
            let mut next = 0;
            while let Some(&from) = self.order.get(next) {
                next += 1;
                for (slot, &to) in self.neighbours[from].iter().enumerate() {
                    let link = self.sites[from].links.get(slot).map(|&link| &mut self.links[link]);
                    let leaves =
                        link.as_ref().is_some_and(|it| it.edges.iter().any(|&e| problem.edges[e].from == from));
                    if self.depth[to] == usize::MAX && (leaves || !along_arrows) {
                        self.depth[to] = self.depth[from] + 1;
                        self.order.push(to);
                        link.into_iter().for_each(|it| it.progress = if it.ends[0] == from { 1.0 } else { -1.0 });
                    }
                }
            }
        }
    }

    /// The number of steps from a site to each other.
    pub fn distances(&self, source: usize) -> Vec<usize> {
        let mut distances = vec![usize::MAX; self.len()];
        distances[source] = 0;
        let mut queue = VecDeque::from([source]);
        while let Some(from) = queue.pop_front() {
            for &to in &self.neighbours[from] {
                if distances[to] == usize::MAX {
                    distances[to] = distances[from] + 1;
                    queue.push_back(to);
                }
            }
        }
        distances
    }

    /// How far apart two sites are, where 1 is just enough.
    pub fn separation(&self, a: usize, b: usize, offset: Vec2) -> f64 {
        divide(offset, self.sites[a].half + self.sites[b].half + self.gap * TIGHT_GAP).hypot()
    }

    /// A point given along and across the flow.
    pub fn along_flow(&self, along: f64, across: f64) -> Point {
        (self.flow * along + Vec2::new(self.flow.y.abs(), self.flow.x.abs()) * across).to_point()
    }
}

fn links(problem: &Problem, gap: f64) -> Vec<Link> {
    let mut between: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
    for (index, edge) in problem.edges.iter().enumerate().filter(|(_, edge)| edge.from != edge.to) {
        between.entry((edge.from.min(edge.to), edge.from.max(edge.to))).or_default().push(index);
    }
    let link = |edges: Vec<usize>| {
        let Arrow { from, to, ref hints, .. } = problem.edges[edges[0]];
        let label =
            edges.iter().fold(Vec2::ZERO, |most, &edge| problem.edges[edge].label.max(most.to_size()).to_vec2());
        let free = if problem.labels_beside { gap - STUBS_BESIDE_LABEL } else { LABEL_IN_USUAL_GAP };
        let room = Vec2::new(gap + (label.x - free).max(0.0), gap + (label.y - free).max(0.0));
        let need = problem.states[from].half + problem.states[to].half + room;
        Link { ends: [from, to], need, progress: 0.0, fixed_bend: hints.bend.filter(|_| edges.len() == 1), edges }
    };
    between.into_values().map(link).collect()
}

/// Wide enough for most links; a few that need much more span more than one step.
fn pitch(problem: &Problem, links: &[Link], gap: f64) -> Vec2 {
    let axis = |pick: fn(Vec2) -> f64| {
        let mut needs: Vec<f64> = links.iter().map(|link| pick(link.need)).collect();
        if needs.is_empty() {
            needs.extend(problem.states.iter().map(|state| 2.0 * pick(state.half) + gap));
        }
        needs.sort_by(f64::total_cmp);
        let usual = needs[(needs.len() - 1) * 2 / 3];
        let most = needs.iter().copied().rfind(|&need| need <= EVENED * usual).unwrap_or(usual);
        round_pitch(most.max(problem.spacing))
    };
    let pitch = Vec2::new(axis(|it| it.x), axis(|it| it.y));
    let (short, long) = (pitch.x.min(pitch.y), pitch.x.max(pitch.y));
    if long < EVENED * short { Vec2::splat(long) } else { pitch }
}

/// Up to whole millimetres, so that coordinates are short decimals.
pub fn round_pitch(points: f64) -> f64 {
    (points / CM * 10.0 - PITCH_SLACK).ceil() * CM / 10.0
}

fn connected_neighbours(sites: &[Site], links: &[Link]) -> (Vec<Vec<usize>>, Vec<usize>) {
    let of_site = |(index, site): (usize, &Site)| site.links.iter().map(|&link| links[link].other(index)).collect();
    let mut neighbours: Vec<Vec<usize>> = sites.iter().enumerate().map(of_site).collect();
    let mut components = UnionFind::new(sites.len());
    links.iter().for_each(|link| _ = components.union(link.ends[0], link.ends[1]));
    let strays: Vec<usize> = (1..sites.len()).filter(|&site| components.union(site - 1, site)).collect();
    for &site in &strays {
        neighbours[site].push(site - 1);
        neighbours[site - 1].push(site);
    }
    (neighbours, strays)
}
