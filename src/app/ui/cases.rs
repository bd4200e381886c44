//! The list of saved cases, with thumbnails.

use std::path::{Path, PathBuf};

use egui_macroquad::egui::{self, Rect, Sense, TextureHandle, Ui, vec2};

use crate::app::commands::Command;
use crate::app::files::open_paths;
use crate::app::jobs::{Task, finished};
use crate::app::painting::{Reference, colour_image};
use crate::app::picture::Picture;
use crate::app::session::Session;
use crate::app::theme;
use crate::app::widgets::{command_button, dim, heading, lit, paint_texture};
use crate::formats::Input;
use crate::platform::{Stamp, stamp};
use crate::scene::Image;
use crate::sketch::check::pictures;
use crate::sketch::{Result, counted};
use crate::sort;

const THUMBNAIL: egui::Vec2 = vec2(104.0, 78.0);

enum Thumbnail {
    Wanted,
    Reading(Task<egui::ColorImage>),
    Shown(TextureHandle),
    Unreadable,
}

struct Case {
    path: PathBuf,
    stamp: Stamp,
    thumbnail: Thumbnail,
}

#[derive(Default)]
pub struct Cases {
    /// The newest first.
    list: Vec<Case>,
    is_listed: bool,
    listing: Option<Task<Vec<(Stamp, PathBuf)>>>,
    comparing: Option<Task<Reference>>,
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

impl Cases {
    /// Has the folder read again when the list is next shown.
    pub fn outdate(&mut self) {
        self.is_listed = false;
    }

    fn update(&mut self, session: &mut Session, picture: &mut Picture) {
        if !std::mem::replace(&mut self.is_listed, true) {
            let folder = session.saved_folder.clone();
            self.listing = Some(session.jobs.start(move |_| {
                let paths = if folder.exists() {
                    pictures(&folder)?
                } else {
                    Vec::new()
                };
                Ok(paths.into_iter().map(|path| (stamp(&path), path)).collect())
            }));
        }
        if let Some(mut found) =
            finished(&mut self.listing).and_then(|it| session.notices.check(it))
        {
            let mut known = std::mem::take(&mut self.list);
            sort::by(&mut found, |a, b| b.cmp(a));
            for (stamp, path) in found {
                let at = (known.iter()).position(|case| case.path == path && case.stamp == stamp);
                let thumbnail = at.map_or(Thumbnail::Wanted, |at| known.swap_remove(at).thumbnail);
                self.list.push(Case {
                    path,
                    stamp,
                    thumbnail,
                });
            }
        }
        if let Some(reference) =
            finished(&mut self.comparing).and_then(|it| session.notices.check(it))
        {
            look_as(session, &reference);
            picture.compare_with(Some(reference));
        }
    }

    pub fn show(&mut self, session: &mut Session, ui: &mut Ui, picture: &mut Picture) {
        self.update(session, picture);
        let count = self.list.len();
        heading(ui, &counted(count, "saved case", "saved cases"), |ui| {
            command_button(session, ui, egui::Button::new("Review"), Command::Review);
        });
        if count == 0 {
            let folder = session.saved_folder.display();
            ui.label(dim(format!("Press S to save this view in {folder}.")));
        }
        ui.spacing_mut().item_spacing.y = 8.0;
        let list = egui::ScrollArea::vertical().auto_shrink(false);
        list.show_rows(ui, THUMBNAIL.y, count, |ui, rows| {
            for index in rows {
                ui.horizontal_top(|ui| self.row(session, ui, picture, index));
            }
        });
    }

    fn row(&mut self, session: &mut Session, ui: &mut Ui, picture: &mut Picture, index: usize) {
        let path = self.list[index].path.clone();
        let name = path.strip_prefix(&session.saved_folder).unwrap_or(&path);
        let name = name.with_extension("").display().to_string();
        let (rect, thumbnail) = ui.allocate_exact_size(THUMBNAIL, Sense::click());
        self.thumbnail(session, ui, index, rect);
        let is_pointed = thumbnail.hovered();
        let rim = if is_pointed {
            theme::ACCENT
        } else {
            theme::LINE
        };
        (ui.painter()).rect_stroke(rect, 3.0, (1.0, rim), egui::StrokeKind::Inside);
        let mut opens = thumbnail
            .on_hover_text(path.display().to_string())
            .clicked();
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            let (title, rest) = name.split_once(['_', '/', '\\']).unwrap_or((&name, ""));
            ui.label(title);
            ui.label(dim(rest.replace('_', " ")).small());
            ui.add_space(6.0);
            ui.horizontal(|ui| {
                opens |= ui.button("Open").clicked();
                let is_compared = (picture.reference.as_ref()).is_some_and(|r| r.name == name);
                let button = ui.add(lit("Diff", is_compared));
                let help = "Show how the canvas differs from this picture";
                match button.on_hover_text(help).clicked() {
                    true if is_compared => picture.compare_with(None),
                    true => {
                        self.comparing = Some(read_reference(session, path.clone(), name.clone()))
                    }
                    false => {}
                }
            });
        });
        if opens {
            open_paths(session, vec![path], false);
        }
    }

    fn thumbnail(&mut self, session: &Session, ui: &Ui, index: usize, rect: Rect) {
        ui.painter().rect_filled(rect, 3.0, theme::SUNKEN);
        let Case {
            path, thumbnail, ..
        } = &mut self.list[index];
        match thumbnail {
            Thumbnail::Wanted => {
                let (path, density) = (path.clone(), ui.pixels_per_point());
                *thumbnail =
                    Thumbnail::Reading(session.jobs.start(move |_| read_thumbnail(&path, density)));
            }
            Thumbnail::Reading(task) => {
                let load = |image| {
                    ui.ctx()
                        .load_texture("thumbnail", image, egui::TextureOptions::LINEAR)
                };
                if let Some(image) = task.poll() {
                    *thumbnail = image
                        .map(load)
                        .map_or(Thumbnail::Unreadable, Thumbnail::Shown);
                    ui.ctx().request_repaint();
                }
            }
            Thumbnail::Shown(texture) => {
                let size = texture.size_vec2() * (THUMBNAIL / texture.size_vec2()).min_elem();
                let place = Rect::from_center_size(rect.center(), size);
                paint_texture(ui.painter(), texture.id(), place);
            }
            Thumbnail::Unreadable => {}
        }
    }
}

fn read_reference(session: &Session, path: PathBuf, name: String) -> Task<Reference> {
    let book = session.book.clone();
    session.jobs.start(move |_| {
        let (state, image) = (book.open_case(&path)?, read_image(&path)?);
        Ok(Reference { name, image, state })
    })
}

/// Looks through a case's camera. A case of another sketch is opened.
fn look_as(session: &mut Session, Reference { state, .. }: &Reference) {
    if state.entry != session.state.entry {
        session.change_to(state.clone());
    }
    session.state.camera = state.camera;
    // A camera fixes only the height, and the canvas may be narrower than the case.
    let aspect = |size: glam::DVec2| size.x / size.y;
    let share = aspect(session.state.picture_size()) / aspect(state.picture_size());
    session.move_camera(|camera, size| camera.zoom(share.min(1.0), size / 2.0, size));
}
