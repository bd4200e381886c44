//! The Open dialog. It is our own, as the desktop's would need libraries that may not be there.

use std::path::{Path, PathBuf};

use egui_macroquad::egui::{self, Align, Id, Key, Layout, RichText, Ui};

use crate::app::files::open_paths;
use crate::app::floating::modal;
use crate::app::session::Session;
use crate::app::theme;
use crate::app::widgets::{dialog_field, dim, lit, nest_checkbox};
use crate::formats::SHAPE_EXTENSIONS;
use crate::sketch::Source;
use crate::sketch::case::has_extension;
use crate::sort;

/// What else can be opened, besides polygons.
const OTHER_EXTENSIONS: [&str; 5] = ["png", "toml", "osm", "pbf", "gz"];

struct Entry {
    is_file: bool,
    name: String,
    path: PathBuf,
}

pub struct OpenDialog {
    folder: PathBuf,
    entries: Result<Vec<Entry>, String>,
    /// A path, or part of a name to filter by.
    typed: String,
    chosen: Vec<PathBuf>,
    adding: bool,
    nests: bool,
}

fn list(folder: &Path) -> Result<Vec<Entry>, String> {
    let found = std::fs::read_dir(folder).map_err(|error| error.to_string())?;
    let entry = |found: std::fs::DirEntry| Entry {
        is_file: !found.path().is_dir(),
        name: found.file_name().to_string_lossy().into(),
        path: found.path(),
    };
    let mut entries: Vec<Entry> = found.flatten().map(entry).collect();
    entries.retain(|entry| {
        let mut known = SHAPE_EXTENSIONS.iter().chain(&OTHER_EXTENSIONS);
        let opens = known.any(|extension| has_extension(&entry.path, extension));
        !entry.name.starts_with('.') && (opens || !entry.is_file)
    });
    sort::by_key(&mut entries, |entry| {
        (entry.is_file, entry.name.to_lowercase())
    });
    Ok(entries)
}

impl OpenDialog {
    /// Starts beside the file that is open, or in the working folder.
    pub fn new(opened: &[Source]) -> Self {
        let beside = opened.iter().find_map(|s| s.path.as_deref()?.parent());
        Self::at(beside.map_or_else(|| std::env::current_dir().unwrap_or_default(), Into::into))
    }

    fn at(folder: PathBuf) -> Self {
        Self {
            entries: list(&folder),
            folder,
            typed: String::new(),
            chosen: Vec::new(),
            adding: false,
            nests: false,
        }
    }

    fn enter(&mut self, folder: PathBuf) {
        *self = Self {
            adding: self.adding,
            nests: self.nests,
            ..Self::at(folder.canonicalize().unwrap_or(folder))
        };
    }

    fn matching(&self) -> Vec<&Entry> {
        let wanted = self.typed.trim().to_lowercase();
        let entries = self.entries.iter().flatten();
        (entries.filter(|entry| entry.name.to_lowercase().contains(&wanted))).collect()
    }

    /// What Enter or the Open button means: the chosen files, the typed path, or the one match.
    fn wanted(&self) -> Vec<PathBuf> {
        let typed = self.typed.trim().trim_matches(['"', '\'']);
        if !self.chosen.is_empty() || typed.is_empty() {
            return self.chosen.clone();
        }
        let path = match typed.strip_prefix("~/").zip(std::env::home_dir()) {
            Some((rest, home)) => home.join(rest),
            None => self.folder.join(typed),
        };
        match self.matching()[..] {
            [only] if !path.exists() => vec![only.path.clone()],
            _ => vec![path],
        }
    }

    /// Gives the entry that was opened by a click, if any.
    fn entry_list(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let (mut clicked, entries) = (None, self.matching());
        let area = egui::ScrollArea::vertical().id_salt(&self.folder);
        let area = area
            .auto_shrink(false)
            .max_height(300.0)
            .min_scrolled_height(300.0);
        area.show_rows(ui, 22.0, entries.len(), |ui, rows| {
            ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                for entry in &entries[rows] {
                    let text = match entry.is_file {
                        true => RichText::new(&entry.name),
                        false => RichText::new(format!("{}/", entry.name)).color(theme::ACCENT),
                    };
                    let row = ui.selectable_label(self.chosen.contains(&entry.path), text);
                    if row.clicked() {
                        clicked =
                            Some((entry.path.clone(), row.double_clicked() || !entry.is_file));
                    }
                }
                match &self.entries {
                    Err(error) => _ = ui.colored_label(theme::ERROR, error),
                    Ok(_) if entries.is_empty() => _ = ui.label(dim("Nothing to list")),
                    Ok(_) => {}
                }
            });
        });
        let (path, opens) = clicked?;
        let was_chosen = self.chosen.contains(&path);
        let extends = ui.input(|input| input.modifiers.command);
        self.chosen.retain(|other| extends && *other != path);
        if !(extends && was_chosen) {
            self.chosen.push(path.clone());
        }
        (opens && !extends).then_some(path)
    }

    /// Gives the paths to open, or none if it was cancelled, once it is done.
    fn contents(&mut self, ui: &mut Ui, may_add: bool) -> Option<Vec<PathBuf>> {
        ui.set_width(520.0);
        ui.heading("Open");
        ui.horizontal(|ui| {
            let up = ui.button("↑").on_hover_text("The folder above");
            if let Some(parent) = self.folder.parent().filter(|_| up.clicked()) {
                self.enter(parent.into());
            }
            ui.add(egui::Label::new(dim(self.folder.display().to_string())).truncate());
        });
        let field = egui::TextEdit::singleline(&mut self.typed);
        let field = field.hint_text("Type a path, or part of a name");
        if dialog_field(ui, Id::new("path"), field).changed() {
            self.chosen.clear();
        }
        let mut wanted = self.entry_list(ui).map(|path| vec![path]);
        let mut is_cancelled = ui.input(|input| input.key_pressed(Key::Escape));
        ui.separator();
        ui.horizontal(|ui| {
            if may_add {
                ui.checkbox(&mut self.adding, "Add to the open files");
            } else {
                ui.label(dim("Ctrl+click chooses several files"));
            }
            nest_checkbox(ui, &mut self.nests);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let open = ui.add(lit("Open", true));
                if open.clicked() || ui.input(|input| input.key_pressed(Key::Enter)) {
                    wanted = Some(self.wanted()).filter(|paths| !paths.is_empty());
                }
                is_cancelled |= ui.button("Cancel").clicked();
            });
        });
        match wanted.as_deref() {
            _ if is_cancelled => Some(Vec::new()),
            Some([folder]) if folder.is_dir() => {
                self.enter(folder.clone());
                None
            }
            _ => wanted,
        }
    }

    pub fn show(&mut self, context: &egui::Context, session: &mut Session) -> bool {
        let may_add = !session.state.sources.is_empty();
        let modal = modal("open", 18).show(context, |ui| self.contents(ui, may_add));
        let Some(paths) = modal.inner else {
            return !modal.backdrop_response.clicked();
        };
        // The choice holds for these files alone.
        let usual = session.state.reading.nests;
        session.state.reading.nests |= self.nests;
        open_paths(session, paths, self.adding);
        session.state.reading.nests = usual;
        false
    }
}
