//! The one list of keys, from which the shortcuts, the help and the buttons' tooltips all come.

use macroquad::miniquad::KeyCode::{self, *};

use super::commands::{Command, Copied, Notation};
use super::input::Modifiers;

type Chord = (KeyCode, Modifiers);

const fn chord(key: KeyCode, shift: bool, command: bool) -> Chord {
    (key, Modifiers { shift, command })
}
const fn plain(key: KeyCode) -> Chord {
    chord(key, false, false)
}
const fn shift(key: KeyCode) -> Chord {
    chord(key, true, false)
}
const fn ctrl(key: KeyCode) -> Chord {
    chord(key, false, true)
}

/// A line of the help: what to press, what it does, and for keys, how it is recognised.
pub(super) struct Binding {
    pub keys: &'static str,
    pub help: &'static str,
    action: Option<(Command, &'static [Chord])>,
}

const fn key(
    keys: &'static str,
    help: &'static str,
    command: Command,
    chords: &'static [Chord],
) -> Binding {
    let action = Some((command, chords));
    Binding { keys, help, action }
}

const fn mouse(keys: &'static str, help: &'static str) -> Binding {
    let action = None;
    Binding { keys, help, action }
}

#[rustfmt::skip]
pub(super) const GROUPS: &[(&str, &[Binding])] = &[
    ("Scrub", &[
        mouse("Drag", "Right shrinks, left inflates; finer with Shift"),
        key("→", "Jump to the next event", Command::Step(true), &[plain(Right)]),
        key("←", "Jump to the previous event", Command::Step(false), &[plain(Left)]),
        key(".", "Next step of the program's log", Command::TraceStep(true), &[plain(Period), plain(Down)]),
        key(",", "Previous step of the program's log", Command::TraceStep(false), &[plain(Comma), plain(Up)]),
        key("Space", "Play or pause", Command::Play, &[plain(Space)]),
        key("0", "Back to zero", Command::Zero, &[plain(Key0), plain(Kp0)]),
        key("M", "Follow the pointer, with no button", Command::Follow, &[plain(M)]),
    ]),
    ("Look", &[
        mouse("Wheel", "Zoom at the pointer"),
        mouse("Right drag", "Pan; in 3D, orbit (pan with Shift)"),
        mouse("Middle drag", "Pan"),
        key("F", "Fit the view; in a log, this step and then all", Command::Fit, &[plain(F)]),
        key("D", "Debug or clean look", Command::Look, &[plain(D)]),
        key("T", "Table of events", Command::Events, &[plain(T)]),
        key("U", "Ruler: measure a length or an angle", Command::Ruler, &[plain(U)]),
        key("J", "Go to a vertex by its number", Command::GoTo, &[plain(J)]),
        key("Ctrl+F", "Search a log's notes", Command::Find, &[ctrl(F), plain(Slash)]),
        key("H, F1", "These keys", Command::Help, &[plain(H), plain(F1), shift(Slash)]),
        key("Esc", "Close, stop or cancel", Command::Cancel, &[plain(Escape)]),
    ]),
    ("Sketches", &[
        key("Tab", "Next sketch", Command::Turn(true), &[plain(Tab)]),
        key("Shift+Tab", "Previous sketch", Command::Turn(false), &[shift(Tab)]),
        key("R", "Reset this sketch to its own opening", Command::Reset, &[plain(R)]),
        key("B", "Hunt for a failing shape, or reduce your own", Command::Hunt, &[plain(B)]),
        key("P", "Take a layer's polygon to the other sketches", Command::Take, &[plain(P)]),
        key("Ctrl+R", "Run a program, in live or in compare", Command::Run, &[ctrl(R)]),
    ]),
    ("Shape", &[
        key("G", "Generate from a new seed", Command::Generate, &[plain(G)]),
        key("Shift+G", "Back to the seed before", Command::EarlierSeed, &[shift(G)]),
        key("V", "Edit: drag a vertex, or an edge to insert one", Command::Edit, &[plain(V)]),
        key("Delete", "Delete the vertex under the pointer", Command::Delete, &[plain(Delete), plain(Backspace)]),
        key("I", "Type a vertex's coordinates", Command::Coordinates, &[plain(I)]),
        key("N", "Draw a new ring", Command::NewRing, &[plain(N)]),
        key("Enter", "Close the new ring", Command::CloseRing, &[plain(Enter), plain(KpEnter)]),
        key("X", "Snap to a grid", Command::Snap, &[plain(X)]),
        key("Ctrl+Z", "Undo", Command::Undo, &[ctrl(Z)]),
        key("Ctrl+Y", "Redo", Command::Redo, &[ctrl(Y), chord(Z, true, true)]),
    ]),
    ("Clipboard", &[
        key("Ctrl+C", "Copy the shape as WKT", Command::Copy(Copied::Shape, Notation::Wkt), &[ctrl(C)]),
        key("Ctrl+L", "Copy the shape as a list", Command::Copy(Copied::Shape, Notation::List), &[ctrl(L)]),
        key("Ctrl+Shift+C", "Copy the offset as WKT", Command::Copy(Copied::Offset, Notation::Wkt), &[chord(C, true, true)]),
        key("Ctrl+Shift+L", "Copy the offset as a list", Command::Copy(Copied::Offset, Notation::List), &[chord(L, true, true)]),
        key("Ctrl+K", "Copy a link to this very state", Command::CopyLink, &[ctrl(K)]),
        key("Ctrl+V", "Paste geometry or a list of coordinates", Command::Paste, &[ctrl(V)]),
        key("Ctrl+Shift+V", "Paste a result to compare with", Command::PasteResult, &[chord(V, true, true)]),
    ]),
    ("Files", &[
        key("Ctrl+O", "Open a file or a saved picture", Command::Open, &[ctrl(O)]),
        key("S", "Save a PNG and a CSV", Command::Save, &[plain(S), ctrl(S)]),
        key("E", "Export an SVG", Command::Export, &[plain(E)]),
        key("Shift+S", "Save the settings as TOML", Command::SaveSettings, &[shift(S)]),
        key("C", "Saved cases", Command::Cases, &[plain(C)]),
        key("Shift+C", "Review the saved cases that differ", Command::Review, &[shift(C)]),
        key("Ctrl+Shift+R", "Bring back the last window's state", Command::Resume, &[chord(R, true, true)]),
        key("Ctrl+Q", "Quit", Command::Quit, &[ctrl(Q)]),
    ]),
];

fn bindings() -> impl Iterator<Item = (&'static Binding, Command, &'static [Chord])> {
    let all = GROUPS.iter().flat_map(|group| group.1);
    all.filter_map(|binding| binding.action.map(|action| (binding, action.0, action.1)))
}

pub(super) fn command(key: KeyCode, modifiers: Modifiers) -> Option<Command> {
    let found = bindings().find(|(_, _, chords)| chords.contains(&(key, modifiers)));
    found.map(|(_, command, _)| command)
}

pub(super) fn tooltip(command: Command) -> String {
    let found = bindings().find(|(_, bound, _)| *bound == command);
    found.map_or_else(String::new, |(key, ..)| {
        format!("{} ({})", key.help, key.keys)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_chord_is_shadowed() {
        for (_, bound, chords) in bindings() {
            for &(key, modifiers) in chords {
                assert_eq!(command(key, modifiers), Some(bound));
            }
        }
    }

    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../docs/window.md");
        for binding in GROUPS.iter().flat_map(|group| group.1) {
            let row = format!("| {} | {}", binding.keys, binding.help);
            assert!(manual.contains(&row), "docs/window.md lacks `{row}`");
        }
    }
}
