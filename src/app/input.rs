//! The mouse and keys as an ordered list, so that nothing is lost when a frame holds many events.

use egui_macroquad::egui;
use glam::DVec2;
use macroquad::input::{is_mouse_button_down, utils};
use macroquad::miniquad::{EventHandler, KeyCode, KeyMods, MouseButton, window};

/// What miniquad reports for one notch of the wheel.
const NOTCH: f32 = if cfg!(windows) {
    120.0
} else if cfg!(target_os = "macos") {
    10.0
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
    typed: Vec<char>,
    pub held: Modifiers,
}

fn point(x: f32, y: f32) -> DVec2 {
    DVec2::new(x.into(), y.into()) / f64::from(window::dpi_scale())
}

impl Input {
    pub fn new() -> Self {
        Self {
            subscriber: utils::register_input_subscriber(),
            events: Vec::new(),
            typed: Vec::new(),
            held: Modifiers::default(),
        }
    }

    /// The events since the last frame.
    pub fn take(&mut self) -> Vec<(Event, Modifiers)> {
        utils::repeat_all_miniquad_input(self, self.subscriber);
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

    /// Mends what egui-macroquad told egui: on X11 it leaves Ctrl and Shift down after their
    /// release, which swallows the next letter, and it scrolls by a ninetieth of a line.
    pub fn correct(&mut self, egui: &mut egui::InputState, events: &[(Event, Modifiers)]) {
        egui.modifiers = egui::Modifiers {
            shift: self.held.shift,
            command: self.held.command,
            ..Default::default()
        };
        let notches = events.iter().map(|(event, _)| match event {
            Event::Wheel(notches) => *notches as f32,
            _ => 0.0,
        });
        egui.smooth_scroll_delta = egui::vec2(0.0, notches.sum::<f32>() * POINTS_PER_NOTCH);

        let is_text = |event: &&egui::Event| matches!(event, egui::Event::Text(_));
        let arrived = egui.events.iter().filter(is_text).count();
        let typed = std::mem::take(&mut self.typed);
        if typed.len() > arrived {
            let lost = typed[..typed.len() - arrived].iter().collect();
            let first = egui.events.iter().position(|event| is_text(&event));
            (egui.events).insert(first.unwrap_or(egui.events.len()), egui::Event::Text(lost));
        }
    }

    fn push(&mut self, event: Event) {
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
        // Macs send function keys as characters of the private use area.
        let is_key = character.is_control() || ('\u{e000}'..='\u{f8ff}').contains(&character);
        if !(is_key || modifiers.ctrl || modifiers.logo) {
            self.typed.push(character);
        }
    }

    fn key_down_event(&mut self, key: KeyCode, modifiers: KeyMods, repeat: bool) {
        if key != KeyCode::Unknown {
            self.track(key, modifiers, true);
            // Alt+Tab and the like belong to the desktop.
            if !modifiers.alt {
                self.push(Event::Key { key, repeat });
            }
        }
    }

    fn key_up_event(&mut self, key: KeyCode, modifiers: KeyMods) {
        self.track(key, modifiers, false);
    }

    fn window_minimized_event(&mut self) {
        self.held = Modifiers::default();
    }
}
