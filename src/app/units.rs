//! Which units a file's coordinates were taken in, and the way back to them.

use egui::Ui;
use glam::DVec3;

use super::App;
use super::ui::dim;
use crate::formats::feature::Geometry;
use crate::formats::{Coordinates, Crs, fits_lon_lat};
use crate::geometry::Bounds;

impl App {
    /// Says what the units are, with a button for the other reading where there is one.
    pub fn units_row(&mut self, ui: &mut Ui) {
        let Some((units, shape)) = self.state.units().zip(self.state.shape()) else {
            return;
        };
        let are_degrees = |bounds: Bounds| fits_lon_lat(bounds.min) && fits_lon_lat(bounds.max);
        let words = match units.crs {
            Crs::LonLat => "In metres, from degrees",
            Crs::Unknown => "In its own units",
            _ => "In metres, from a map grid",
        };
        let other = match units.crs {
            Crs::Unknown if !shape.bounds().is_some_and(are_degrees) => None,
            Crs::Unknown => Some(("Take as degrees", Coordinates::LonLat)),
            _ => Some(("Take as plain", Coordinates::Planar)),
        };
        let sources = self.state.opened().to_vec();
        ui.horizontal(|ui| {
            ui.label(dim(words).size(12.0));
            // An edited shape can no longer be read again.
            if let Some((offer, coordinates)) = other.filter(|_| !sources.is_empty())
                && ui.button(offer).clicked()
            {
                let mut state = self.state.clone();
                state.reading.coordinates = coordinates;
                self.open_with(move |book, _| book.open_in(&state, sources));
            }
        });
    }

    /// Puts `geometry`, which is in the shape's units, into those of the file that the shape came from.
    pub fn to_source_units(&self, geometry: &mut Geometry) {
        let Some(units) = self.state.units() else {
            return;
        };
        // A micrometre or less: enough to be rid of what the way there and back adds to a number.
        let steps = match units.crs {
            Crs::Unknown => return,
            Crs::LonLat => 1e11,
            _ => 1e7,
        };
        for point in geometry.polygons.iter_mut().flatten().flatten() {
            let source =
                (units.projection.to_source(DVec3::truncate(*point)) * steps).round() / steps;
            *point = (source + 0.0).extend(point.z);
        }
    }
}
