//! Messages over the canvas: banners for modes, progress and errors, and the notices.

use egui_macroquad::egui::{self, Align2, Color32, vec2};

use crate::app::canvas::{Canvas, Tool};
use crate::app::floating::{message_painter, paint_message};
use crate::app::hunting::Hunting;
use crate::app::jobs::is_slow;
use crate::app::picture::Picture;
use crate::app::session::Session;
use crate::app::theme::{self, colour};
use crate::platform::Instant;
use crate::sketch::Form;

struct Banner {
    tint: Color32,
    title: String,
    detail: String,
    share: Option<f64>,
}

impl Banner {
    fn new(tint: Color32, title: impl Into<String>, detail: impl Into<String>) -> Self {
        Self {
            tint,
            title: title.into(),
            detail: detail.into(),
            share: None,
        }
    }
}

fn banners(
    session: &Session,
    canvas: &Canvas,
    picture: &Picture,
    hunting: &Hunting,
) -> Vec<Banner> {
    let mut banners = Vec::new();
    if let Some(error) = session.shown.as_ref().and_then(|shot| shot.error.as_ref()) {
        let comfort = "\nS still saves the case.";
        banners.push(Banner::new(theme::ERROR, error, comfort));
    }
    if let Some(job) = session
        .jobs
        .awaited()
        .chain(picture.work())
        .find(|job| is_slow(job))
    {
        let (task, share) = job.progress().unwrap_or(("busy".into(), None));
        let percent = share.map_or(String::new(), |share| format!(" {:.0}%", 100.0 * share));
        let seconds = job.started.elapsed().as_secs();
        let detail = format!("{task}…{percent} ({seconds} s) Esc stops.");
        let banner = Banner::new(theme::ACCENT, "Working", detail);
        banners.push(Banner { share, ..banner });
    } else if picture.is_given_up {
        let advice = "Change a parameter to start again, or open something else.";
        banners.push(Banner::new(theme::WARNING, "Given up", advice));
    }
    if let Some(doing) = hunting.progress() {
        let detail = format!("{doing}. Esc stops.");
        banners.push(Banner::new(theme::WARNING, "Hunting", detail));
    }
    if let Some(reference) = &picture.reference {
        let title = format!("Against {}", reference.name);
        banners.push(
            match picture.painted.as_ref().and_then(|it| it.change.as_ref()) {
                Some(change) => {
                    let detail = format!("{change}. Pink is gone, green is new. Esc ends.");
                    Banner::new(theme::WARNING, title, detail)
                }
                None => Banner::new(theme::ACCENT, title, "No difference. Esc ends."),
            },
        );
    }
    let editing = match session.state.form() {
        Form::Points => "Drag a point, or click to add one. Right-click deletes. Esc ends.",
        _ => "Drag a vertex, or an edge to add one. Right-click deletes. Esc ends.",
    };
    let drawing = "Click each corner, then the first or Enter. Esc cancels.";
    let mut mode = |title, detail: &str| banners.push(Banner::new(theme::ACCENT, title, detail));
    match canvas.tool {
        Tool::Ruler => mode("Ruler", &canvas.ruler_reading(session)),
        Tool::Edit => mode("Editing", editing),
        Tool::Ring => mode("New ring", drawing),
        Tool::Scrub if canvas.follows => mode("Following the pointer", "M ends."),
        Tool::Scrub => {}
    }
    banners
}

pub fn show_messages(
    context: &egui::Context,
    session: &mut Session,
    canvas: &Canvas,
    picture: &Picture,
    hunting: &Hunting,
    is_untouched: bool,
) {
    let area = context.available_rect();
    if is_untouched
        && session
            .scrub()
            .is_some_and(|scrub| scrub.range[0] < scrub.range[1])
    {
        let corner = area.left_bottom() + vec2(12.0, -10.0);
        let words = ["Drag left and right to scrub.", "H shows the keys."];
        paint_message(context, (corner, Align2::LEFT_BOTTOM), theme::ACCENT, words);
    }
    let mut corner = area.right_top() + vec2(-12.0, 10.0);
    for banner in banners(session, canvas, picture, hunting) {
        let words = [banner.title.as_str(), &banner.detail];
        let rect = paint_message(context, (corner, Align2::RIGHT_TOP), banner.tint, words);
        if let Some(share) = banner.share {
            let track = rect.shrink2(vec2(7.0, 1.0)).with_min_y(rect.bottom() - 3.0);
            let done = track.with_max_x(track.left() + track.width() * share as f32);
            message_painter(context).rect_filled(done, 1.0, banner.tint);
        }
        corner.y += rect.height() + 6.0;
    }
    let mut corner = area.right_bottom() - vec2(12.0, 10.0);
    for notice in session.notices.current().iter().rev() {
        context.request_repaint_after(notice.until.saturating_duration_since(Instant::now()));
        let place = (corner, Align2::RIGHT_BOTTOM);
        corner.y -=
            paint_message(context, place, colour(notice.tint), [&notice.text, ""]).height() + 6.0;
    }
}
