//! Moves a drawing towards rest: edges pull tight and resist bending, and everything pushes what comes too near.

use kurbo::{Point, Rect, Vec2};

use super::align::{ASKEW, across, nearest_axis};
use super::contacts::{Contacts, LineContact, ObstacleContact, SKIN, SegmentId};
use super::step::{LEAST_STIFFNESS, Load, MoveLimit, Mover, SHARE_OF_SAMPLE};
use crate::layout::geometry::{BESIDE_MARGIN, direction};
use crate::layout::graph::Element;
use crate::layout::graph::clearance::{self, Obstacle};
use crate::layout::graph::drawing::{Drawing, DrawnEdge, Form, LANE_WIDTH, Mobility, left_of, widest_bulge};
use crate::layout::graph::grid::{Foot, Segment};
use crate::layout::graph::router::RIGIDITY;
use crate::layout::graph::simple::LABEL_IN_USUAL_GAP;
use crate::layout::graph::solid::{Gap, Solid};

/// A spring whose force grows by `stiffness` for each point of its stretch, up to `most`.
#[derive(Clone, Copy)]
struct Spring {
    stiffness: f64,
    most: f64,
}

impl Spring {
    fn force(self, stretch: f64) -> f64 {
        (self.stiffness * stretch).clamp(-self.most, self.most)
    }
}

/// Keeps the ends of an edge at the usual distance: it yields 5 pt to the edge's own tension.
const SPACING_STIFFNESS: f64 = 0.2;
/// Pulls a label to the middle of its edge.
const CENTERING: Spring = Spring { stiffness: 0.035, most: 0.7 };
/// Pushes in what lies outside the frame.
const WALL: Spring = Spring { stiffness: 0.16, most: 3.0 };
/// Turns an edge that is askew.
const TILT: Spring = Spring { stiffness: 0.3, most: 3.0 };
/// The move of a state towards its row or column in one step. Faster, it would run into labels before they give way.
const ALIGNING: Spring = Spring { stiffness: 0.4, most: 1.5 };

/// A drawing is at rest once nothing moves by a tenth of a point in a step.
const AT_REST: f64 = 0.1;
/// Contacts are listed again after 10 steps, or once 8% of all movers must wait for that.
const OLDEST_LIST: usize = 10;
const MOST_HELD: f64 = 0.08;

pub const EVERYWHERE: Rect = Rect::new(f64::MIN, f64::MIN, f64::MAX, f64::MAX);

/// What acts on the whole.
#[derive(Clone, Copy)]
pub struct Conditions {
    /// 1, or less where the drawing must give way to its labels.
    pub tension: f64,
    /// The share of `RIGIDITY` that edges have.
    pub rigidity: f64,
    /// Whatever lies outside is pushed in.
    pub frame: Rect,
    /// A constant pull on the initial states.
    pub entry_pull: Vec2,
}

/// The push on a box that sticks out of the frame.
fn wall(Conditions { frame, tension, .. }: Conditions, bounds: Rect) -> Load {
    let inwards = Vec2::new(
        (frame.x0 - bounds.x0).max(0.0) - (bounds.x1 - frame.x1).max(0.0),
        (frame.y0 - bounds.y0).max(0.0) - (bounds.y1 - frame.y1).max(0.0),
    );
    Load::spring(direction(inwards) * (tension * WALL.force(inwards.hypot())), WALL.stiffness)
}

/// The loads on one edge, and its parts that move.
#[derive(Clone)]
struct Motion {
    samples: Vec<Load>,
    label_load: Load,
    waypoints: Vec<Mover>,
    /// The middle of an arc.
    bulge: Mover,
    label: Mover,
}

struct Relaxer {
    conditions: Conditions,
    move_limit: MoveLimit,
    state_loads: Vec<Load>,
    states: Vec<Mover>,
    /// The states that move.
    free: Vec<usize>,
    /// Where the states stood when the loops were last traced or moved.
    centers: Vec<Point>,
    edges: Vec<Motion>,
    /// The loads on the states and waypoints of the edge in hand.
    controls: Vec<Load>,
}

/// Makes up to `steps` steps. Gives for each sample of each edge how far it is from the nearest line or state that it
/// must not pass.
pub fn relax(drawing: &mut Drawing, conditions: Conditions, steps: usize) -> Vec<Vec<f64>> {
    let still = |edge: &DrawnEdge| Motion {
        samples: Vec::new(),
        label_load: Load::NONE,
        waypoints: vec![Mover::default(); edge.form.waypoints().len()],
        bulge: Mover::default(),
        label: Mover::default(),
    };
    // A state would take its frozen edges along.
    let mut is_free: Vec<bool> = drawing.mobility.iter().map(|&mobility| mobility == Mobility::Free).collect();
    drawing.edges.iter().filter(|edge| edge.is_frozen).flat_map(|edge| edge.ends).for_each(|end| is_free[end] = false);
    let mut relaxer = Relaxer {
        free: (0..is_free.len()).filter(|&state| is_free[state]).collect(),
        conditions,
        move_limit: MoveLimit::default(),
        state_loads: Vec::new(),
        states: vec![Mover::default(); drawing.bodies.len()],
        centers: Vec::new(),
        edges: drawing.edges.iter().map(still).collect(),
        controls: Vec::new(),
    };
    let (mut contacts, mut age) = (Contacts::default(), OLDEST_LIST);
    for step in 0..steps {
        if age == OLDEST_LIST || relaxer.move_limit.held as f64 > MOST_HELD * relaxer.move_limit.movers as f64 {
            contacts.gather(drawing);
            relaxer.forget_displacements();
            age = 0;
        } else {
            relaxer.follow_states(drawing);
        }
        age += 1;
        relaxer.clear(drawing);
        contacts.lines.iter_mut().for_each(|contact| relaxer.push_lines(drawing, contact));
        contacts.lines_on_obstacles.iter_mut().for_each(|contact| relaxer.push_line_and_obstacle(drawing, contact));
        contacts.obstacles.iter().for_each(|contact| relaxer.push_obstacles(drawing, contact));
        relaxer.push_into_frame(drawing);
        (0..drawing.edges.len()).for_each(|edge| relaxer.move_edge(drawing, edge));
        relaxer.move_states(drawing);
        // The first steps are slow, since nothing has momentum yet.
        if step > 2 && relaxer.move_limit.longest_squared < AT_REST * AT_REST {
            break;
        }
    }
    drawing.snap_to_lines();
    drawing.trace_all();
    relaxer.edges.iter().map(|motion| motion.samples.iter().map(|load| load.room).collect()).collect()
}

/// Drops the waypoints that are within 7 pt of their edge's own states, where they would curl its end.
pub fn drop_buried_waypoints(drawing: &mut Drawing) {
    const SHORTEST_END: f64 = 7.0;
    for index in 0..drawing.edges.len() {
        let ends = drawing.ends_of(&drawing.edges[index]).map(Solid::from);
        let is_clear = |&waypoint: &Point| ends.iter().all(|end| end.distance_to(waypoint) > SHORTEST_END);
        if let Form::Spline(waypoints) = &drawing.edges[index].form
            && !waypoints.iter().all(is_clear)
        {
            let kept: Vec<Point> = waypoints.iter().copied().filter(is_clear).collect();
            let bulge = drawing.edges[index].lane * LANE_WIDTH;
            drawing.set_form(index, if kept.is_empty() { Form::Arc(bulge) } else { Form::Spline(kept) });
        }
    }
}

impl Relaxer {
    /// Brings the lines and obstacles up to date after a step, with the same samples.
    fn follow_states(&self, drawing: &mut Drawing) {
        for edge in drawing.edges.iter_mut().filter(|edge| !edge.is_frozen) {
            if edge.is_loop() {
                edge.translate(drawing.bodies[edge.ends[0]].center - self.centers[edge.ends[0]]);
            } else {
                edge.trace(&drawing.bodies, drawing.problem.state_size, None);
            }
        }
        drawing.update_obstacles();
    }

    fn clear(&mut self, drawing: &Drawing) {
        self.move_limit = MoveLimit { length: (drawing.line_clearance() + SKIN) / 2.0, ..MoveLimit::default() };
        self.centers.clear();
        self.centers.extend(drawing.bodies.iter().map(|body| body.center));
        self.state_loads.clear();
        self.state_loads.resize(drawing.bodies.len(), Load::NONE);
        for (motion, edge) in self.edges.iter_mut().zip(&drawing.edges) {
            motion.samples.clear();
            motion.samples.resize(edge.line.len(), Load::NONE);
            motion.label_load = Load::NONE;
        }
    }

    fn load_segment(&mut self, segment: &Segment, share: f64, load: Load) {
        let samples = &mut self.edges[segment.line()].samples;
        samples[segment.index()].add(load, 1.0 - share);
        samples[segment.index() + 1].add(load, share);
    }

    fn load_element(&mut self, drawing: &Drawing, element: Element, load: Load) {
        match element {
            Element::Label(edge) => self.edges[edge].label_load.add(load, 1.0),
            _ => self.state_loads[drawing.problem.states_of(element)[0]].add(load, 1.0),
        }
    }

    fn push_into_frame(&mut self, drawing: &Drawing) {
        for (edge, line) in drawing.edges.iter().map(|edge| &edge.line).enumerate() {
            for (sample, &point) in
                line.iter().enumerate().filter(|(_, point)| !self.conditions.frame.contains(**point))
            {
                let load = wall(self.conditions, Rect::from_points(point, point));
                self.edges[edge].samples[sample].add(load, SHARE_OF_SAMPLE);
            }
        }
        for &Obstacle { element, solid, .. } in drawing.obstacles.iter().flatten() {
            if !self.conditions.frame.contains_rect(solid.bounds()) {
                self.load_element(drawing, element, wall(self.conditions, solid.bounds()));
            }
        }
    }

    fn push_lines(&mut self, drawing: &Drawing, contact: &mut LineContact) {
        let (edge, LineContact { sample, wanted, weight, does_cross, .. }) = (&drawing.edges[contact.edge], *contact);
        let segment = contact.other.slide(&drawing.edges, edge.line[sample]);
        let Foot { share, offset } = segment.nearest(edge.line[sample]);
        let distance = offset.hypot();
        let mut load = Load { room: if does_cross { f64::INFINITY } else { distance }, ..Load::NONE };
        if distance < wanted {
            let crossing = does_cross.then(|| edge.heading_at(sample).dot(segment.direction()));
            let (force, stiffness) = clearance::line_repulsion(distance, wanted, crossing);
            (load.force, load.stiffness) = (offset * (weight * force / (distance + 1e-9)), 2.0 * weight * stiffness);
        }
        self.edges[contact.edge].samples[sample].add(load, 1.0);
        self.load_segment(segment, share, load.opposite());
    }

    fn push_line_and_obstacle(&mut self, drawing: &Drawing, contact: &mut ObstacleContact<SegmentId>) {
        let Some(Obstacle { element, ref solid, .. }) = drawing.obstacles[contact.slot] else { return };
        // A box can be nearest to a line at a corner, far from where its centre is.
        let segment = match solid.half {
            Vec2::ZERO => contact.other.slide(&drawing.edges, solid.center),
            _ => &drawing.edges[contact.other.edge].segments[contact.other.index],
        };
        let mut gap = solid.gap_to_segment(segment);
        if let Element::Label(owner) = element
            && gap.width < BESIDE_MARGIN
            && let [state, end] = drawing.edges[owner].ends
            && state == end
            && !drawing.edges[segment.line()].ends.contains(&state)
            && gap.outwards.dot(direction(solid.center - drawing.bodies[state].center)) < -0.5
        {
            // There is no room between a loop and its label, so a line that has got there leaves by the far side.
            gap = Gap { width: -contact.clearance.wanted, outwards: -gap.outwards };
        }
        // A line stays outside a state; in a draft, where they start on top of each other, off its centre.
        let room = match element {
            Element::State(_) if drawing.is_draft() => {
                (gap.width + solid.radius + solid.half.x.min(solid.half.y)).max(0.0)
            }
            Element::State(_) if gap.width > 0.0 => gap.width + 1.0,
            _ if gap.width >= contact.clearance.wanted => return,
            _ => f64::INFINITY,
        };
        let load = Load { room, ..Load::of_repulsion(contact.clearance, gap) };
        self.load_segment(segment, segment.nearest(solid.center).share, load);
        self.load_element(drawing, element, load.opposite());
    }

    fn push_obstacles(&mut self, drawing: &Drawing, contact: &ObstacleContact<usize>) {
        if let [Some(own), Some(other)] = [contact.slot, contact.other].map(|slot| &drawing.obstacles[slot]) {
            let load = Load::of_repulsion(contact.clearance, own.solid.gap_to(&other.solid));
            self.load_element(drawing, other.element, load);
            self.load_element(drawing, own.element, load.opposite());
        }
    }

    fn forget_displacements(&mut self) {
        let on_edges = self
            .edges
            .iter_mut()
            .flat_map(|motion| motion.waypoints.iter_mut().chain([&mut motion.bulge, &mut motion.label]));
        self.states.iter_mut().chain(on_edges).for_each(|mover| mover.displacement = Vec2::ZERO);
    }

    /// Lets a label slide along its edge, and hands the rest of its load to the edge.
    fn move_label(&mut self, drawing: &mut Drawing, index: usize) {
        let (edge, motion) = (&mut drawing.edges[index], &mut self.edges[index]);
        let place = edge.label_at * (edge.line.len() - 1) as f64;
        let sample = (place as usize).min(edge.line.len() - 2);
        motion.samples[sample].add(motion.label_load, 1.0 - (place - sample as f64));
        motion.samples[sample + 1].add(motion.label_load, place - sample as f64);
        if !edge.is_loop() && drawing.problem.edges[index].hints.label_at.is_none() {
            let ahead = direction(edge.line[sample + 1] - edge.line[sample]);
            let centering = CENTERING.force((0.5 - edge.label_at) * edge.length) * self.conditions.tension;
            let along = Load::spring(
                Vec2::new(motion.label_load.force.dot(ahead) + centering, 0.0),
                motion.label_load.stiffness,
            );
            edge.label_at =
                (edge.label_at + self.move_limit.advance(&mut motion.label, along).x / edge.length).clamp(0.0, 1.0);
        }
    }

    /// Gathers the loads on an edge's samples on its waypoints and states, adds its own forces, and moves its waypoints.
    fn move_edge(&mut self, drawing: &mut Drawing, index: usize) {
        if drawing.edges[index].is_frozen {
            return;
        }
        if !drawing.is_draft() {
            self.move_label(drawing, index);
        }
        let edge = &drawing.edges[index];
        let spans = edge.form.waypoints().len() + 1;
        let mut middle = Load::NONE;
        self.controls.clear();
        self.controls.resize(spans + 1, Load::NONE);
        for (&load, &parameter) in self.edges[index].samples.iter().zip(&edge.parameters) {
            let before = (parameter as usize).min(spans - 1);
            let share = parameter - before as f64;
            self.controls[before].add(load, 1.0 - share);
            self.controls[before + 1].add(load, share);
            middle.add(load, 4.0 * share * (1.0 - share));
        }
        if !edge.is_loop() {
            self.pull_tight(drawing, index);
        }
        self.state_loads[edge.ends[0]].add(self.controls[0], 1.0);
        self.state_loads[edge.ends[1]].add(self.controls[spans], 1.0);

        let (ends, motion) = (drawing.ends_of(edge), &mut self.edges[index]);
        if let Form::Arc(bulge) = edge.form {
            // A parabola's length and its squared curvature both grow with the square of its bulge.
            let chord = ends[0].center.distance(ends[1].center).max(drawing.problem.state_size);
            let stiffness = (self.conditions.tension * 16.0 / 3.0
                + self.conditions.rigidity * 64.0 * RIGIDITY / (chord * chord))
                / chord;
            let rest = edge.lane * LANE_WIDTH;
            let force = Vec2::new(middle.force.dot(left_of(ends)) - stiffness * (bulge - rest), 0.0);
            let moved = self
                .move_limit
                .advance(&mut motion.bulge, Load { force, stiffness: middle.stiffness + stiffness, ..middle });
            drawing.edges[index].form = Form::Arc((bulge + moved.x).clamp(-widest_bulge(ends), widest_bulge(ends)));
        }
        let waypoints = drawing.edges[index].form.waypoints_mut().iter_mut().zip(&mut motion.waypoints);
        waypoints
            .zip(&self.controls[1..])
            .for_each(|((waypoint, mover), &load)| *waypoint += self.move_limit.advance(mover, load));
    }

    /// Tension and rigidity along the polygon of an edge's waypoints, and the room that its label needs between its states.
    fn pull_tight(&mut self, drawing: &Drawing, index: usize) {
        let (edge, Conditions { tension, rigidity, .. }) = (&drawing.edges[index], self.conditions);
        let ([from, to], waypoints) = (drawing.ends_of(edge), edge.form.waypoints());
        let spans = waypoints.len() + 1;
        let point = |at: usize| if at == 0 { from.center } else { waypoints.get(at - 1).copied().unwrap_or(to.center) };
        let length: f64 = (0..spans).map(|at| point(at).distance(point(at + 1))).sum();
        let span = (length / spans as f64).max(drawing.step / 3.0);
        // Springs of equal stiffness pull as a constant tension does, and also keep the waypoints evenly spaced.
        let (pull, bending) = (edge.weight * tension / span, rigidity * RIGIDITY / (span * span * span));
        for at in 0..spans {
            let load = Load::spring((point(at + 1) - point(at)) * pull, 2.0 * pull);
            self.controls[at].add(load, 1.0);
            self.controls[at + 1].add(load.opposite(), 1.0);
            if at > 0 {
                let kink = (point(at + 1) - point(at)) - (point(at) - point(at - 1));
                let load = Load::spring(kink * bending, 4.0 * bending);
                self.controls[at].add(load, 2.0);
                [at - 1, at + 1].into_iter().for_each(|side| self.controls[side].add(load.opposite(), 1.0));
            }
        }
        let (chord, problem) = (to.center - from.center, drawing.problem);
        let ahead = direction(chord);
        let label = if edge.is_polyline() {
            kurbo::Size::ZERO
        } else {
            problem.edges[index].label_extent() * drawing.label_scale
        };
        let across_label = (label.width / ahead.x.abs().max(1e-9)).min(label.height / ahead.y.abs().max(1e-9));
        let borders = from.border(ahead).distance(from.center) + to.border(-ahead).distance(to.center);
        let wanted = borders + problem.gap() + (across_label - LABEL_IN_USUAL_GAP).max(0.0) + 1.0 / SPACING_STIFFNESS;
        if length < wanted {
            let load = Load::spring(ahead * (SPACING_STIFFNESS * (wanted - length)), 2.0 * SPACING_STIFFNESS);
            self.controls[spans].add(load, 1.0);
            self.controls[0].add(load.opposite(), 1.0);
        }
    }

    /// Turns a straight edge that is in no row or column away from level and upright.
    fn tilt(&mut self, drawing: &Drawing, edge: &DrawnEdge) {
        let mut aside = drawing.chord(edge);
        let ((axis, slope), length) = (nearest_axis(aside), aside.hypot());
        if edge.form == Form::Straight && slope < ASKEW && !drawing.are_in_line(edge.ends) {
            aside.set_coord(axis, 0.0);
            let force = TILT.force((ASKEW - slope) * length);
            let load = Load::spring(direction(aside) * force, 2.0 * TILT.stiffness);
            self.state_loads[edge.ends[1]].add(load, 1.0);
            self.state_loads[edge.ends[0]].add(load.opposite(), 1.0);
        }
    }

    /// Across their line, states move as one body, and each closes a share of its distance from the line.
    fn keep_in_line(&mut self, drawing: &Drawing) {
        for line in &drawing.alignments {
            let (axis, level) = (across(line.axis), drawing.level_of(line));
            let mass = |&state: &usize| self.state_loads[state].stiffness + LEAST_STIFFNESS;
            let momentum: f64 =
                line.states.iter().map(|state| mass(state) * self.states[*state].velocity.get_coord(axis)).sum();
            let common = momentum / line.states.iter().map(mass).sum::<f64>();
            for &state in &line.states {
                let closing = ALIGNING.force(level - drawing.bodies[state].center.get_coord(axis));
                self.states[state].velocity.set_coord(axis, common + closing);
            }
        }
    }

    fn move_states(&mut self, drawing: &mut Drawing) {
        let free = std::mem::take(&mut self.free);
        if !drawing.alignments.is_empty() {
            drawing.edges.iter().for_each(|edge| self.tilt(drawing, edge));
        }
        for &state in &free {
            if drawing.problem.states[state].is_initial {
                self.state_loads[state].force += self.conditions.entry_pull;
            }
            self.states[state].velocity = self.state_loads[state].wanted_move(self.states[state].velocity);
        }
        self.keep_in_line(drawing);
        for &state in &free {
            drawing.bodies[state].center += self.move_limit.restrain(&mut self.states[state], self.state_loads[state]);
        }
        self.free = free;
    }
}
