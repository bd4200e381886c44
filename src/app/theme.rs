//! The window's colours, type and spacing.

use std::sync::Arc;

use egui_macroquad::egui::{self, Color32, CornerRadius, FontId, Stroke, TextStyle, vec2};

use crate::scene::{Colour, FONT, palette};

pub(super) const PANEL: Color32 = Color32::from_rgb(29, 30, 34);
pub(super) const RAISED: Color32 = Color32::from_rgb(44, 46, 52);
pub(super) const SUNKEN: Color32 = Color32::from_rgb(19, 20, 23);
pub(super) const LINE: Color32 = Color32::from_rgb(52, 54, 61);
pub(super) const TEXT: Color32 = Color32::from_rgb(218, 221, 227);
pub(super) const DIM: Color32 = Color32::from_rgb(146, 151, 162);
pub(super) const ACCENT: Color32 = opaque(palette::CYAN);
pub(super) const ACCENT_FILL: Color32 = Color32::from_rgb(22, 78, 88);
pub(super) const WARNING: Color32 = opaque(palette::ORANGE);
pub(super) const ERROR: Color32 = opaque(palette::RED);

const fn opaque(colour: Colour) -> Color32 {
    Color32::from_rgb(colour.r, colour.g, colour.b)
}

pub fn colour(colour: Colour) -> Color32 {
    opaque(colour).gamma_multiply(f32::from(colour.a) / 255.0)
}

pub fn apply_theme(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    let inter = Arc::new(egui::FontData::from_static(FONT));
    fonts.font_data.insert("Inter".into(), inter);
    let family = fonts.families.entry(egui::FontFamily::Proportional);
    family.or_default().insert(0, "Inter".into());
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.style_mut(|style| {
        for (kind, size) in [
            (TextStyle::Small, 11.0),
            (TextStyle::Body, 13.0),
            (TextStyle::Button, 13.0),
            (TextStyle::Heading, 17.0),
        ] {
            style.text_styles.insert(kind, FontId::proportional(size));
        }
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.35;
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size = vec2(40.0, 22.0);
        style.spacing.slider_rail_height = 4.0;
        style.spacing.tooltip_width = 340.0;
        style.spacing.combo_height = 360.0;
        style.spacing.scroll.dormant_handle_opacity = 0.35;
        style.spacing.scroll.floating_width = 4.0;
        style.spacing.scroll.foreground_color = true;
        paint(&mut style.visuals);
    });
}

fn paint(visuals: &mut egui::Visuals) {
    let corners = CornerRadius::same(5);
    visuals.panel_fill = PANEL;
    visuals.window_fill = PANEL;
    visuals.window_stroke = Stroke::new(1.0, LINE);
    visuals.window_corner_radius = CornerRadius::same(8);
    visuals.extreme_bg_color = SUNKEN;
    visuals.selection.bg_fill = ACCENT_FILL;
    visuals.selection.stroke = Stroke::new(1.0, Color32::from_rgb(190, 245, 252));
    visuals.text_cursor.blink = false;
    visuals.handle_shape = egui::style::HandleShape::Rect { aspect_ratio: 0.5 };
    let widgets = &mut visuals.widgets;
    let hovered = Color32::from_rgb(62, 65, 74);
    let pressed = Color32::from_rgb(76, 80, 91);
    for (widget, fill, text) in [
        (&mut widgets.noninteractive, PANEL, TEXT),
        (&mut widgets.inactive, RAISED, TEXT),
        (&mut widgets.open, LINE, TEXT),
        (&mut widgets.hovered, hovered, Color32::WHITE),
        (&mut widgets.active, pressed, Color32::WHITE),
    ] {
        (widget.bg_fill, widget.weak_bg_fill) = (fill, fill);
        widget.fg_stroke = Stroke::new(1.0, text);
        widget.bg_stroke = Stroke::NONE;
        widget.corner_radius = corners;
        widget.expansion = 0.0;
    }
    widgets.inactive.bg_fill = Color32::from_rgb(66, 69, 78);
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
}
