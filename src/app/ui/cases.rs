//! The list of saved cases, with thumbnails.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use egui::{Rect, Sense, TextureHandle, Ui, vec2};

use super::widgets::{dim, heading, lit, paint_texture};
use super::{Drawer, theme};
use crate::app::App;
use crate::app::commands::Command;
use crate::app::painting::{Reference, colour_image};
use crate::formats::Input;
use crate::scene::Image;
use crate::sketch::check::pictures;
use crate::sketch::{Result, State, counted};

const THUMBNAIL: egui::Vec2 = vec2(104.0, 78.0);

enum Thumbnail {
    Wanted,
    Read(egui::ColorImage),
    Shown(TextureHandle),
    Unreadable,
}

struct Case {
    path: PathBuf,
    modified: Option<SystemTime>,
    thumbnail: Thumbnail,
}

#[derive(Default)]
pub(in crate::app) struct Cases {
    /// The newest first.
    list: Vec<Case>,
    is_reading: bool,
}

pub(super) fn read_image(path: &Path) -> Result<Image> {
    Ok(Image::from_png(Input::open(path)?.bytes())?)
}

fn read_thumbnail(path: &Path, density: f32) -> Result<egui::ColorImage> {
    let image = read_image(path)?;
    let size = vec2(image.width() as f32, image.height() as f32);
    let size = size * (THUMBNAIL * density / size).min_elem().min(1.0);
    let mut small = image.shrunk(size.x as usize, size.y as usize);
    // Thin lines all but vanish when they are averaged with the ground round them.
    let ground = image.pixels[0];
    for pixel in &mut small.pixels {
        for (channel, ground) in pixel.iter_mut().zip(ground) {
            let above = f32::from(channel.saturating_sub(ground)) / 255.0;
            *channel = channel.saturating_add((above * (1.0 - above).powi(3) * 500.0) as u8);
        }
    }
    Ok(colour_image(&small))
}

impl App {
    pub(in crate::app) fn list_cases(&mut self) {
        if self.drawer != Drawer::Cases {
            return;
        }
        let folder = self.saved_folder.clone();
        let stamped = |path: PathBuf| (path.metadata().and_then(|m| m.modified()).ok(), path);
        let list = move || match folder.exists() {
            true => Ok(pictures(&folder)?.into_iter().map(stamped).collect()),
            false => Ok(Vec::new()),
        };
        self.tasks.run(list, |app, found| {
            let mut known = std::mem::take(&mut app.cases.list);
            let mut found = found?;
            found.sort_by(|a, b| b.cmp(a));
            for (modified, path) in found {
                let is_same = |case: &Case| case.path == path && case.modified == modified;
                let case = known
                    .iter()
                    .position(is_same)
                    .map(|at| known.swap_remove(at));
                app.cases.list.push(case.unwrap_or(Case {
                    path,
                    modified,
                    thumbnail: Thumbnail::Wanted,
                }));
            }
            Ok(())
        });
    }

    pub(super) fn case_list(&mut self, ui: &mut Ui) {
        let count = self.cases.list.len();
        heading(ui, &counted(count, "saved case", "saved cases"), |ui| {
            self.button(ui, egui::Button::new("Review"), Command::Review);
        });
        if count == 0 {
            let folder = self.saved_folder.display();
            ui.label(dim(format!("Press S to save this view in {folder}.")));
        }
        ui.spacing_mut().item_spacing.y = 8.0;
        let list = egui::ScrollArea::vertical().auto_shrink(false);
        list.show_rows(ui, THUMBNAIL.y, count, |ui, rows| {
            for index in rows {
                ui.horizontal_top(|ui| self.case_row(ui, index));
            }
        });
    }

    fn case_row(&mut self, ui: &mut Ui, index: usize) {
        let path = self.cases.list[index].path.clone();
        let name = path.strip_prefix(&self.saved_folder).unwrap_or(&path);
        let name = name.with_extension("").display().to_string();
        let (rect, picture) = ui.allocate_exact_size(THUMBNAIL, Sense::click());
        self.thumbnail(ui, index, rect);
        let rim = if picture.hovered() {
            theme::ACCENT
        } else {
            theme::LINE
        };
        (ui.painter()).rect_stroke(rect, 3.0, (1.0, rim), egui::StrokeKind::Inside);
        let mut opens = picture.on_hover_text(path.display().to_string()).clicked();
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            let (title, rest) = name.split_once(['_', '/', '\\']).unwrap_or((&name, ""));
            ui.label(title);
            ui.label(dim(rest.replace('_', " ")).small());
            ui.add_space(6.0);
            ui.horizontal(|ui| {
                opens |= ui.button("Open").clicked();
                let is_compared = (self.picture.reference.as_ref()).is_some_and(|r| r.name == name);
                let button = ui.add(lit("Diff", is_compared));
                let help = "Show how the canvas differs from this picture";
                match button.on_hover_text(help).clicked() {
                    true if is_compared => self.picture.compare_with(None),
                    true => self.compare(path.clone(), name.clone()),
                    false => {}
                }
            });
        });
        if opens {
            self.open_paths(vec![path], false);
        }
    }

    fn thumbnail(&mut self, ui: &Ui, index: usize, rect: Rect) {
        ui.painter().rect_filled(rect, 3.0, theme::SUNKEN);
        let case = &mut self.cases.list[index];
        let thumbnail = &mut case.thumbnail;
        if let Thumbnail::Read(image) = thumbnail {
            let (image, options) = (std::mem::take(image), egui::TextureOptions::LINEAR);
            *thumbnail = Thumbnail::Shown(ui.ctx().load_texture("thumbnail", image, options));
        }
        match thumbnail {
            Thumbnail::Shown(texture) => {
                let size = texture.size_vec2() * (THUMBNAIL / texture.size_vec2()).min_elem();
                let place = Rect::from_center_size(rect.center(), size);
                paint_texture(ui.painter(), texture.id(), place);
            }
            Thumbnail::Wanted if !self.cases.is_reading => {
                self.cases.is_reading = true;
                let (path, wanted) = (case.path.clone(), case.path.clone());
                let density = ui.pixels_per_point();
                let read = move || read_thumbnail(&path, density);
                self.tasks.run(read, move |app, image| {
                    app.cases.is_reading = false;
                    if let Some(case) = app.cases.list.iter_mut().find(|c| c.path == wanted) {
                        case.thumbnail = image.map_or(Thumbnail::Unreadable, Thumbnail::Read);
                    }
                    Ok(())
                });
            }
            _ => {}
        }
    }

    /// Shows the difference from a case, through its camera. A case of another sketch is opened.
    fn compare(&mut self, path: PathBuf, name: String) {
        let book = self.book.clone();
        let read =
            move || -> Result<(State, Image)> { Ok((book.open_case(&path)?, read_image(&path)?)) };
        self.tasks.run(read, |app, read| {
            let (state, image) = read?;
            if state.entry != app.state.entry {
                app.change_to(state.clone());
            }
            (app.state.camera, app.picture.is_fitted) = (state.camera, false);
            // A camera fixes only the height, and the canvas may be narrower than the case.
            let aspect = |size: glam::DVec2| size.x / size.y;
            let share = aspect(app.state.picture_size()) / aspect(state.picture_size());
            app.move_camera(|camera, size| camera.zoom(share.min(1.0), size / 2.0, size));
            (app.picture).compare_with(Some(Reference { name, image, state }));
            Ok(())
        });
    }
}
