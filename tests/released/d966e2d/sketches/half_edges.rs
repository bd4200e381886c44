//! How blocks are found: every street is two half-edges, and each belongs to one closed walk.

use skelbook::roads::{GraphOptions, HalfEdge, NetworkGenerator, Pattern, StreetGraph};
use skelbook::sketch::prelude::*;

const PATTERN: Param<Pattern> = Param::one_of("pattern", "The layout of the network").regenerates();
const SEGMENTS: Param<usize> = Param::count("segments", 60, 10..=600, "About how many streets")
    .regenerates()
    .logarithmic();

const STREETS: Layer = Layer::new("streets", palette::GREY);
const WAITING: Layer = Layer::new("half-edges to walk", palette::WHITE.alpha(0.45));
const CLOSED: Layer = Layer::new("closed cycles", palette::CYAN);
const CURRENT: Layer = Layer::new("cycle being walked", palette::YELLOW);
const NUMBERS: Layer = Layer::new("numbers", palette::GREY).debug();

/// How far an arrow stands off its street, in metres.
const GAP: f64 = 2.0;

pub struct HalfEdges;

struct Walk {
    graph: StreetGraph,
    /// Every half-edge in the order of walking: round the blocks, then round the outer face.
    steps: Vec<Step>,
}

struct Step {
    half: HalfEdge,
    cycle: usize,
    face: String,
    ends: [DVec2; 2],
}

impl Step {
    /// Beside the street, on the side of the face.
    fn arrow(&self) -> [DVec2; 2] {
        let [from, to] = self.ends;
        let along = (to - from).clamp_length_max(10.0 * GAP) * 0.25;
        let aside = (to - from).normalize().perp() * GAP;
        [from + along + aside, to - along + aside]
    }
}

impl Walk {
    fn of(frame: &Frame) -> Result<Cached<Self>> {
        let generator = NetworkGenerator::new(frame.get(&PATTERN), frame.get(&SEGMENTS));
        frame.cached("half-edges", (generator, frame.seed()), || {
            let network = generator.generate(frame.seed());
            let graph = StreetGraph::new(&network, &GraphOptions::default())?;
            let mut cycles: Vec<Vec<HalfEdge>> = graph.cycles().map(Iterator::collect).collect();
            cycles.sort_by_key(|cycle| graph.block_of(cycle[0]).is_none());
            let mut steps = Vec::new();
            for (cycle, halves) in cycles.into_iter().enumerate() {
                steps.extend(halves.into_iter().map(|half| Step {
                    half,
                    cycle,
                    face: match graph.block_of(half) {
                        Some(block) => format!("block {block}"),
                        None => "the outer face".into(),
                    },
                    ends: graph.ends(half).map(|node| graph.nodes()[node as usize]),
                }));
            }
            Ok(Self { graph, steps })
        })
    }

    fn cycles(&self) -> impl Iterator<Item = &[Step]> {
        self.steps.chunk_by(|a, b| a.cycle == b.cycle)
    }

    /// The step whose arrow is pointed at, with its number, which counts from 1.
    fn step_at(&self, at: &Pointer) -> Option<(&Step, u32)> {
        let gap = |[from, to]: [DVec2; 2]| from.midpoint(to).distance(at.position);
        (self.steps.iter().zip(1..))
            .filter(|(step, _)| gap(step.arrow()) < 5.0 * GAP)
            .min_by(|(a, _), (b, _)| gap(a.arrow()).total_cmp(&gap(b.arrow())))
    }
}

impl Sketch for HalfEdges {
    fn about(&self) -> About {
        let summary = "Walk paired arrows round a small network, and blocks fall out";
        About::new("half-edges", summary)
            .subject(Subject::Generated)
            .param(&PATTERN)
            .param(&SEGMENTS)
            .layers(&[STREETS, WAITING, CLOSED, CURRENT, NUMBERS])
    }

    /// Opens three steps into the middle cycle.
    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let walk = Walk::of(frame)?;
        let middle = walk.cycles().count() / 2;
        let start = walk.steps.partition_point(|step| step.cycle < middle) + 3;
        let scrub = Scrub::new("step", 0.0..=walk.steps.len() as f64);
        Ok(scrub.in_steps(1.0).starting_at(start as f64))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let nodes = Bounds::around(Walk::of(frame)?.graph.nodes().iter().copied());
        let nodes = nodes.ok_or("the network is empty")?;
        Ok(Extent::flat(nodes.grown(GAP)))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let walk = Walk::of(frame)?;
        let mut steps_left = frame.distance() as usize;
        for cycle in walk.cycles() {
            draw_cycle(frame, scene, &walk.graph, cycle, steps_left);
            steps_left = steps_left.saturating_sub(cycle.len());
        }
        scene.stat("nodes", walk.graph.nodes().len());
        scene.stat("streets", walk.graph.streets().len());
        scene.stat("cycles", walk.cycles().count());
        let scene = scene.on(&STREETS);
        scene.segments(walk.steps.iter().map(|step| step.ends), STREETS.stroke(1.5));
        for &node in walk.graph.nodes() {
            scene.marker(node, Marker::Dot, 2.5, palette::WHITE);
        }
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        Ok(Walk::of(frame)?.step_at(at).map(|(step, number)| {
            let [own, twin] = [step.half, step.half.twin()].map(HalfEdge::index);
            let Step { cycle, face, .. } = step;
            let text = format!("half-edge {own}\ntwin: {twin}\ncycle: {cycle}\nface: {face}");
            Hover::new(format!("{text}\nstep: {number}")).marking(step.arrow())
        }))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let number = Walk::of(frame)?.step_at(at).map(|(_, number)| number);
        Ok(number.map(|number| Action::Scrub(number.into())))
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let walk = Walk::of(frame)?;
        let walked = (0..walk.steps.len()).map(|step| step < frame.distance() as usize);
        let rows = Rows::new(&walk.steps)
            .column("half_edge", |step| step.half.index())
            .column("twin", |step| step.half.twin().index())
            .column("cycle", |step| step.cycle)
            .column("face", |step| &step.face)
            .column("from_x", |step| step.ends[0].x)
            .column("from_y", |step| step.ends[0].y)
            .column("to_x", |step| step.ends[1].x)
            .column("to_y", |step| step.ends[1].y);
        Ok(rows.into_table().with_column("walked", walked))
    }
}

/// One cycle, when the walk has gone `steps` on from its start.
fn draw_cycle(frame: &Frame, scene: &mut Scene, graph: &StreetGraph, cycle: &[Step], steps: usize) {
    let length = cycle.len();
    let (layer, colour) = match steps >= length {
        true => (CLOSED, palette::series(cycle[0].cycle)),
        false => (CURRENT, CURRENT.colour),
    };
    if steps >= length && graph.block_of(cycle[0].half).is_some() {
        let corners = cycle.iter().map(|step| step.ends[0]);
        scene.on(&CLOSED).fill_ring(corners, colour.alpha(0.14));
    }
    for (step, number) in cycle.iter().zip(1..) {
        let [from, to] = step.arrow();
        if number <= steps && frame.shows(&layer) {
            let width = if number == steps { 3.5 } else { 1.75 };
            scene.arrow(from, to, Stroke::new(colour, width));
        } else {
            scene.on(&WAITING).arrow(from, to, WAITING.colour);
        }
        if number == steps {
            let face = &step.face;
            scene.note(format!("Half-edge {number} of {length} round {face}"));
            scene.note("The walk always takes the first road on the left");
        }
        if (number..=length).contains(&steps) && frame.shows(&NUMBERS) {
            scene.label_towards(from.midpoint(to), (to - from).perp(), number, colour);
        }
    }
}
