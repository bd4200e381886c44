//! A road mesh as a node for each road.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::model::{Builder, Instance, Material, Store};
use super::progress::{Progress, progress_counter};
use super::road_mesh::{RoadMesh, RoadTexture};
use super::{Group, Picture};
use crate::parallel::{self, LARGE_BATCH};
use crate::roads::{Level, Network};

const SIDE: usize = RoadTexture::SIZE;

/// The surface of each road of `network`, with its name and speed limit. A junction goes with its
/// widest road. `load` reads a texture that is a file.
pub fn streets<E>(
    mesh: &RoadMesh,
    network: &Network,
    load: impl Fn(&std::path::Path) -> Result<Arc<Picture>, E>,
) -> Result<Arc<Group>, E> {
    streets_with_progress(mesh, network, load, None, &|_| {})
}

pub(crate) fn streets_with_progress<E>(
    mesh: &RoadMesh,
    network: &Network,
    load: impl Fn(&std::path::Path) -> Result<Arc<Picture>, E>,
    store: Store,
    progress: Progress,
) -> Result<Arc<Group>, E> {
    let mut materials: BTreeMap<&RoadTexture, Arc<Material>> = BTreeMap::new();
    for texture in mesh.parts.iter().map(|part| &part.texture) {
        if !materials.contains_key(texture) {
            let texel = |x, y| texture.texel(x, y);
            let (name, picture) = match texture {
                RoadTexture::File(path) => {
                    let name = path.file_stem().unwrap_or_default();
                    (name.display().to_string(), load(path)?)
                }
                _ => (texture.to_string(), Picture::paint(SIDE, SIDE, texel)),
            };
            let material = Material::new(&format!("road {name}"), Some(picture));
            materials.insert(texture, material.into());
        }
    }
    // For each road, its triangles as a part's index and their own.
    let mut owned: Vec<Vec<(usize, usize)>> = vec![Vec::new(); network.roads.len()];
    for (index, part) in mesh.parts.iter().enumerate() {
        for (triangle, &road) in part.roads.iter().enumerate() {
            owned[road as usize].push((index, triangle));
        }
    }
    let count = progress_counter(owned.len(), progress);
    let node = |(index, triangles): (usize, &Vec<(usize, usize)>)| {
        count();
        let road = &network.roads[index];
        let origin = road.plan().next()?;
        let mut out = Builder::new(origin);
        for run in triangles.chunk_by(|a, b| a.0 == b.0) {
            let part = &mesh.parts[run[0].0];
            let (mut used, mut numbers) = (Vec::new(), HashMap::default());
            let mut number = |vertex: u32| {
                *numbers.entry(vertex).or_insert_with(|| {
                    used.push(vertex as usize);
                    used.len() as u32 - 1
                })
            };
            let own = run.iter().map(|&(_, at)| part.triangles[at]);
            let renumbered: Vec<_> = own.map(|triangle| triangle.map(&mut number)).collect();
            // Whole repeats are dropped, as single precision has few digits to spare.
            let start = part.uvs[used[0]].floor();
            let vertex = |at: usize| (part.positions[at], part.uvs[at] - start);
            let paint = (&materials[&part.texture], [255; 3]);
            out.add(paint, used.into_iter().map(vertex), renumbered);
        }
        let name = (road.name.clone()).unwrap_or_else(|| format!("{} {index}", road.class));
        let extras = vec![
            ("road", index.into()),
            ("name", road.name.clone().into()),
            ("class", road.class.name().into()),
            ("maxspeed", road.speed_limit.into()),
            ("oneway", road.one_way.into()),
            ("bridge", (road.level == Level::Bridge).into()),
        ];
        Some(Instance {
            extras,
            ..Instance::new(name, out.finish(store), origin)
        })
    };
    let nodes = parallel::map_in_batches(LARGE_BATCH, owned.iter().enumerate(), node);
    Ok(Group::new("roads", nodes.flatten().collect()))
}
