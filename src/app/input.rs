//! The mouse and keys as an ordered list, so that nothing is lost when a frame holds many events.

use egui_macroquad::egui;
use glam::DVec2;
use macroquad::input::{is_mouse_button_down, utils};
use macroquad::miniquad::{EventHandler, KeyCode, KeyMods, MouseButton, window};

use super::keyboard_layout;
use crate::platform::{IS_BROWSER, clipboard};

/// What miniquad reports for one notch of the wheel.
const NOTCH: f32 = if cfg!(windows) {
    120.0
} else if cfg!(target_os = "macos") {
    10.0
} else if IS_BROWSER {
    100.0
} else {
    1.0
};
const POINTS_PER_NOTCH: f32 = 48.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Modifiers {
    pub shift: bool,
    /// Ctrl, or Command on a Mac.
    pub command: bool,
}

/// Positions are in points from the window's top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Event {
    Move(DVec2),
    Press(MouseButton, DVec2),
    Release(MouseButton),
    Wheel(f64),
    Key { key: KeyCode, repeat: bool },
}

pub(super) struct Input {
    subscriber: usize,
    events: Vec<(Event, Modifiers)>,
    /// What a text field should receive.
    typed: Vec<egui::Event>,
    held: Modifiers,
    /// Whether a text field has the keyboard.
    pub is_typing: bool,
    /// Whether no key or button has been pressed yet.
    pub is_untouched: bool,
    window_size: (f32, f32),
    /// A press and its character come apart: on X11 the character first, and elsewhere the key.
    character: Option<char>,
    press: Option<(KeyCode, bool)>,
    has_paste_key: bool,
    /// What went wrong with the clipboard or the keyboard, for the window to show.
    pub errors: Vec<crate::sketch::Error>,
}

const CHARACTER_COMES_FIRST: bool = cfg!(target_os = "linux");

impl From<Modifiers> for egui::Modifiers {
    fn from(Modifiers { shift, command }: Modifiers) -> Self {
        let mac = cfg!(target_os = "macos");
        Self {
            shift,
            command,
            ctrl: command && !mac,
            mac_cmd: command && mac,
            alt: false,
        }
    }
}

/// What a key means to a text field, if more than a letter.
fn editing_event(key: KeyCode, modifiers: Modifiers) -> Option<egui::Event> {
    let key = match key {
        KeyCode::C if modifiers.command => return Some(egui::Event::Copy),
        KeyCode::X if modifiers.command => return Some(egui::Event::Cut),
        KeyCode::V if modifiers.command => return Some(egui::Event::Paste(String::new())),
        KeyCode::A if modifiers.command => egui::Key::A,
        KeyCode::Z if modifiers.command => egui::Key::Z,
        KeyCode::Enter | KeyCode::KpEnter => egui::Key::Enter,
        KeyCode::Escape => egui::Key::Escape,
        KeyCode::Backspace => egui::Key::Backspace,
        KeyCode::Delete => egui::Key::Delete,
        KeyCode::Left => egui::Key::ArrowLeft,
        KeyCode::Right => egui::Key::ArrowRight,
        KeyCode::Up => egui::Key::ArrowUp,
        KeyCode::Down => egui::Key::ArrowDown,
        KeyCode::Home => egui::Key::Home,
        KeyCode::End => egui::Key::End,
        _ => return None,
    };
    Some(egui::Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: modifiers.into(),
    })
}

fn point(x: f32, y: f32) -> DVec2 {
    DVec2::new(x.into(), y.into()) / f64::from(window::dpi_scale())
}

impl Input {
    pub fn new() -> Self {
        // egui subscribes to input when it is first used, and must be first: see `hide_from_egui`.
        egui_macroquad::cfg(|_| {});
        Self {
            subscriber: utils::register_input_subscriber(),
            events: Vec::new(),
            typed: Vec::new(),
            held: Modifiers::default(),
            is_typing: false,
            is_untouched: true,
            window_size: window::screen_size(),
            character: None,
            press: None,
            has_paste_key: false,
            errors: Vec::new(),
        }
    }

    /// The events since the last frame.
    pub fn take(&mut self) -> Vec<(Event, Modifiers)> {
        utils::repeat_all_miniquad_input(self, self.subscriber);
        self.finish_press();
        if std::mem::take(&mut self.has_paste_key) {
            self.hide_from_egui();
        }
        // macroquad reports a release when a drag comes back into the window.
        for button in [MouseButton::Left, MouseButton::Middle, MouseButton::Right] {
            let last = self.events.iter().rposition(
                |(event, _)| matches!(*event, Event::Press(b, _) | Event::Release(b) if b == button),
            );
            if let Some(last) = last
                && self.events[last].0 == Event::Release(button)
                && is_mouse_button_down(button)
            {
                self.events.remove(last);
            }
        }
        std::mem::take(&mut self.events)
    }

    /// Whether the window has another size than when this was last asked.
    pub fn is_resized(&mut self) -> bool {
        std::mem::replace(&mut self.window_size, window::screen_size()) != self.window_size
    }

    /// Keeps this frame's events from egui-macroquad, at the price of a click among them. At Ctrl+V it
    /// would ask miniquad for the clipboard, which on X11 waits without end for a frozen owner.
    fn hide_from_egui(&self) {
        struct Sink;
        impl EventHandler for Sink {
            fn update(&mut self) {}

            fn draw(&mut self) {}
        }
        for earlier in 0..self.subscriber {
            utils::repeat_all_miniquad_input(&mut Sink, earlier);
        }
    }

    /// Mends what egui-macroquad told egui. On X11 its Ctrl and Shift lag one key behind, so that
    /// Ctrl+O types an o and swallows the next letter, and it scrolls by a ninetieth of a line.
    pub fn correct(&mut self, egui: &mut egui::InputState, events: &[(Event, Modifiers)]) {
        egui.modifiers = self.held.into();
        let notches = events.iter().map(|(event, _)| match event {
            Event::Wheel(notches) => *notches as f32,
            _ => 0.0,
        });
        egui.smooth_scroll_delta = egui::vec2(0.0, notches.sum::<f32>() * POINTS_PER_NOTCH);

        use egui::Event::{Copy, Cut, Key, Text};
        (egui.events).retain(|event| !matches!(event, Key { .. } | Text(_) | Copy | Cut));
        for event in &mut self.typed {
            if let (egui::Event::Paste(text), true) = (event, self.is_typing) {
                *text = clipboard::get()
                    .map_err(|error| self.errors.push(error.into()))
                    .unwrap_or_default();
            }
        }
        egui.events.append(&mut self.typed);
    }

    /// Passes on the last press, now that its character has come or will not.
    fn finish_press(&mut self) {
        let character = self.character.take();
        let Some((reported, repeat)) = self.press.take() else {
            return;
        };
        let key =
            keyboard_layout::meant(reported, character, |typed| self.letter_in_place_of(typed));
        if key != KeyCode::Unknown {
            self.push(Event::Key { key, repeat });
            self.typed.extend(editing_event(key, self.held));
        }
    }

    #[cfg(target_os = "linux")]
    fn letter_in_place_of(&mut self, typed: char) -> Option<char> {
        super::x11::letter_in_place_of(typed)
            .map_err(|error| self.errors.push(error))
            .unwrap_or_default()
    }

    #[cfg(not(target_os = "linux"))]
    fn letter_in_place_of(&mut self, _: char) -> Option<char> {
        None
    }

    fn push(&mut self, event: Event) {
        if self.press.is_some() {
            self.finish_press();
        }
        self.is_untouched &= matches!(event, Event::Move(_) | Event::Release(_));
        self.events.push((event, self.held));
    }

    fn track(&mut self, key: KeyCode, modifiers: KeyMods, down: bool) {
        use KeyCode::*;
        let mac = cfg!(target_os = "macos");
        self.held.shift = modifiers.shift;
        self.held.command = if mac { modifiers.logo } else { modifiers.ctrl };
        match key {
            LeftShift | RightShift => self.held.shift = down,
            LeftControl | RightControl if !mac => self.held.command = down,
            LeftSuper | RightSuper if mac => self.held.command = down,
            _ => {}
        }
    }
}

impl EventHandler for Input {
    fn update(&mut self) {}

    fn draw(&mut self) {}

    fn mouse_motion_event(&mut self, x: f32, y: f32) {
        self.push(Event::Move(point(x, y)));
    }

    fn mouse_wheel_event(&mut self, _x: f32, y: f32) {
        self.push(Event::Wheel((y / NOTCH).into()));
    }

    fn mouse_button_down_event(&mut self, button: MouseButton, x: f32, y: f32) {
        self.push(Event::Press(button, point(x, y)));
    }

    fn mouse_button_up_event(&mut self, button: MouseButton, x: f32, y: f32) {
        self.push(Event::Move(point(x, y)));
        self.push(Event::Release(button));
    }

    fn char_event(&mut self, character: char, modifiers: KeyMods, _repeat: bool) {
        self.character = Some(character);
        if !CHARACTER_COMES_FIRST {
            self.finish_press();
        }
        // Macs send function keys as characters of the private use area.
        let is_key = character.is_control() || ('\u{e000}'..='\u{f8ff}').contains(&character);
        // Windows reports AltGr as Ctrl and Alt.
        if !(is_key || modifiers.ctrl && !modifiers.alt || modifiers.logo) {
            self.typed.push(egui::Event::Text(character.into()));
        }
    }

    fn key_down_event(&mut self, key: KeyCode, modifiers: KeyMods, repeat: bool) {
        if !CHARACTER_COMES_FIRST {
            self.finish_press();
        }
        self.track(key, modifiers, true);
        self.has_paste_key |= key == KeyCode::V && (modifiers.ctrl || modifiers.logo);
        // Alt+Tab and the like belong to the desktop.
        self.press = (!modifiers.alt).then_some((key, repeat));
        if CHARACTER_COMES_FIRST {
            self.finish_press();
        }
    }

    fn key_up_event(&mut self, key: KeyCode, modifiers: KeyMods) {
        self.finish_press();
        self.track(key, modifiers, false);
    }

    fn window_minimized_event(&mut self) {
        self.held = Modifiers::default();
    }
}
