//! How blocks are found: every street is two half-edges, and each belongs to one closed walk.

use skelbook::roads::{GraphOptions, HalfEdge, NetworkGenerator, Pattern, StreetGraph};
use skelbook::sketch::prelude::*;

const PATTERN: Param<&str> =
    Param::choice("pattern", Pattern::NAMES, "The layout of the network").regenerates();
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
    /// The blocks' cycles, then those of the outer face.
    cycles: Vec<Vec<HalfEdge>>,
}

impl Walk {
    fn of(frame: &Frame) -> Result<Cached<Self>> {
        let pattern = Pattern::from_name(frame.get(&PATTERN)).ok_or("no such pattern")?;
        let generator = NetworkGenerator::new(pattern, frame.get(&SEGMENTS));
        frame.cached("half-edges", (generator, frame.seed()), || {
            let graph =
                StreetGraph::new(&generator.generate(frame.seed()), &GraphOptions::default())?;
            let mut cycles: Vec<Vec<HalfEdge>> = graph.cycles().map(Iterator::collect).collect();
            cycles.sort_by_key(|cycle| graph.block_of(cycle[0]).is_none());
            Ok(Self { graph, cycles })
        })
    }

    /// Each half-edge in the order of walking, with its cycle.
    fn steps(&self) -> impl Iterator<Item = (usize, HalfEdge)> {
        self.cycles
            .iter()
            .enumerate()
            .flat_map(|(cycle, halves)| halves.iter().map(move |&half| (cycle, half)))
    }

    fn ends(&self, half: HalfEdge) -> [DVec2; 2] {
        self.graph
            .ends(half)
            .map(|node| self.graph.nodes()[node as usize])
    }

    /// The arrow of a half-edge: beside its street, on the side of its face.
    fn arrow(&self, half: HalfEdge) -> [DVec2; 2] {
        let [from, to] = self.ends(half);
        let (along, aside) = (
            (to - from).clamp_length_max(10.0 * GAP) * 0.25,
            (to - from).normalize().perp() * GAP,
        );
        [from + along + aside, to - along + aside]
    }

    fn face_name(&self, half: HalfEdge) -> String {
        self.graph
            .block_of(half)
            .map_or("the outer face".into(), |block| format!("block {block}"))
    }

    fn step_at(&self, at: &Pointer) -> Option<(usize, (usize, HalfEdge))> {
        let gap = |half| {
            self.arrow(half)[0]
                .midpoint(self.arrow(half)[1])
                .distance(at.position)
        };
        let near = self
            .steps()
            .enumerate()
            .filter(|(_, (_, half))| gap(*half) < 5.0 * GAP);
        near.min_by(|(_, a), (_, b)| gap(a.1).total_cmp(&gap(b.1)))
    }
}

impl Sketch for HalfEdges {
    fn about(&self) -> About {
        About::new(
            "half-edges",
            "Walk paired arrows round a small network, and blocks fall out",
        )
        .subject(Subject::Generated)
        .param(&PATTERN)
        .param(&SEGMENTS)
        .layers(&[STREETS, WAITING, CLOSED, CURRENT, NUMBERS])
    }

    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        let walk = Walk::of(frame)?;
        let start = walk
            .cycles
            .iter()
            .take(walk.cycles.len() / 2)
            .map(Vec::len)
            .sum::<usize>()
            + 3;
        Ok(Scrub::new("step", 0.0..=walk.steps().count() as f64)
            .in_steps(1.0)
            .starting_at(start as f64))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let nodes = Bounds::around(Walk::of(frame)?.graph.nodes().iter().copied());
        Ok(Extent::flat(
            nodes.ok_or("the network is empty")?.grown(GAP),
        ))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let walk = Walk::of(frame)?;
        let mut steps_left = frame.distance() as usize;
        for (index, cycle) in walk.cycles.iter().enumerate() {
            let walked = steps_left.min(cycle.len());
            steps_left -= walked;
            let (layer, colour) = if walked == cycle.len() {
                (&CLOSED, palette::series(index))
            } else {
                (&CURRENT, CURRENT.colour)
            };
            if walked == cycle.len()
                && frame.shows(layer)
                && walk.graph.block_of(cycle[0]).is_some()
            {
                scene.fill_ring(
                    cycle.iter().map(|&half| walk.ends(half)[0]),
                    colour.alpha(0.14),
                );
            }
            for (place, &half) in cycle.iter().enumerate() {
                let [from, to] = walk.arrow(half);
                let is_newest = steps_left == 0 && place + 1 == walked;
                if place < walked && frame.shows(layer) {
                    scene.arrow(
                        from,
                        to,
                        Stroke::new(colour, if is_newest { 3.5 } else { 1.75 }),
                    );
                } else if frame.shows(&WAITING) {
                    scene.arrow(from, to, Stroke::new(WAITING.colour, 1.0));
                }
                if is_newest {
                    scene.note(format!(
                        "Half-edge {} of {} round {}",
                        walked,
                        cycle.len(),
                        walk.face_name(half)
                    ));
                    scene.note("The walk always takes the first road on the left");
                }
                if place < walked && steps_left == 0 && frame.shows(&NUMBERS) {
                    scene.label_towards(from.midpoint(to), (to - from).perp(), place + 1, colour);
                }
            }
        }
        if frame.shows(&STREETS) {
            scene.segments(
                walk.steps().map(|(_, half)| walk.ends(half)),
                Stroke::new(STREETS.colour, 1.5),
            );
            for &node in walk.graph.nodes() {
                scene.marker(node, Marker::Dot, 2.5, palette::WHITE);
            }
        }
        scene.stat("nodes", walk.graph.nodes().len());
        scene.stat("streets", walk.graph.streets().len());
        scene.stat("cycles", walk.cycles.len());
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let walk = Walk::of(frame)?;
        Ok(walk.step_at(at).map(|(step, (cycle, half))| {
            let (index, twin, face) = (half.index(), half.twin().index(), walk.face_name(half));
            Hover::new(format!(
                "half-edge {index}\ntwin: {twin}\ncycle: {cycle}\nface: {face}\nstep: {}",
                step + 1
            ))
            .marking(walk.arrow(half))
        }))
    }

    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        Ok(Walk::of(frame)?
            .step_at(at)
            .map(|(step, _)| Action::Scrub(step as f64 + 1.0)))
    }

    fn table(&self, frame: &Frame) -> Result<Table> {
        let walk = Walk::of(frame)?;
        let mut table = Table::new(&[
            "half_edge",
            "twin",
            "cycle",
            "face",
            "from_x",
            "from_y",
            "to_x",
            "to_y",
            "walked",
        ]);
        for (step, (cycle, half)) in walk.steps().enumerate() {
            let ([from, to], walked) = (walk.ends(half), step < frame.distance() as usize);
            table.push(&[
                &half.index(),
                &half.twin().index(),
                &cycle,
                &walk.face_name(half),
                &from.x,
                &from.y,
                &to.x,
                &to.y,
                &walked,
            ]);
        }
        Ok(table)
    }
}
