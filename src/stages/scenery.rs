//! A city's model in a scene, under the sun.

use std::sync::Arc;

use super::diorama::Diorama;
use crate::city::Group;
use crate::geometry::Bounds;
use crate::scene::{Scene, ShadowWindow, Sunlight};
use crate::sketch::{Cached, Frame, Result};

/// A group as a key: equal only to itself.
struct Same(Arc<Group>);

impl PartialEq for Same {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Shows `groups`, which stand on `ground`, under the sun at `hour`.
pub fn show(
    frame: &Frame,
    scene: &mut Scene,
    groups: &[Arc<Group>],
    ground: Bounds,
    hour: f64,
    has_shadows: bool,
) -> Result<()> {
    let arrange = |group: &Arc<Group>| {
        frame.cached("arranging", Same(group.clone()), || {
            Ok(Diorama::new(group.clone()))
        })
    };
    let dioramas: Vec<Cached<Diorama>> = groups.iter().map(arrange).collect::<Result<_>>()?;
    let heights = super::terrain::heights(frame, ground)?;
    let window = ShadowWindow::on_hills(frame.view(), ground, heights.into_inner().into());
    if frame.is_for_gpu() {
        let mut casters = Vec::new();
        for diorama in &dioramas {
            let tiles = frame.cached("packing", diorama.clone(), || {
                Ok(diorama.tiles(&|share| frame.progress("packing", share)))
            })?;
            scene.tiles(tiles.shared());
            casters.extend(has_shadows.then(|| tiles.shared()));
        }
        scene.set_sunlight(Sunlight::for_gpu(hour, window, casters).into());
        return Ok(());
    }
    for diorama in &dioramas {
        for mesh in diorama.in_view(frame.view()) {
            scene.mesh(mesh);
        }
    }
    let casters = if has_shadows { dioramas } else { Vec::new() };
    let sunlight = frame.cached("casting shadows", (casters.clone(), hour, window), || {
        let meshes = casters.iter().flat_map(|caster| caster.over(window.bounds));
        Ok(Sunlight::new(hour, window, &Vec::from_iter(meshes)))
    })?;
    scene.set_sunlight(sunlight.shared());
    Ok(())
}
