//! The window: the only code that names macroquad or egui.
//!
//! Its thread only takes input and lays out widgets. Sketches, files and the rasteriser run in
//! [`jobs`], so nothing that they do can freeze it, and with nothing to do it sleeps.
//!
//! [`session`] holds what the user works on. Each other part owns its state and its jobs, and changes
//! the session. [`shell`] calls the parts in order, and [`dispatch`] hands them the commands.

mod autosave;
mod canvas;
mod clipboard;
mod commands;
mod dispatch;
mod files;
mod floating;
mod followers;
mod frame_timer;
mod gpu;
mod history;
mod hunting;
mod input;
mod jobs;
mod keyboard_layout;
mod keys;
mod notices;
mod painting;
mod picture;
mod playback;
mod prompts;
mod session;
mod shell;
mod sleep;
mod survey;
mod theme;
mod ui;
mod watcher;
mod widgets;
#[cfg(target_os = "linux")]
mod x11;

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;

use glam::{DVec2, IVec2};
use macroquad::conf::{Conf, UpdateTrigger};
use macroquad::miniquad::{self, conf::Icon};

use crate::geometry::Shape;
use crate::platform::{IS_BROWSER, browser};
use crate::scene::{Camera, Extent, MAX_SIDE, Scene, Stroke, View, palette};
use crate::sketch::{Book, Opened, Result, expect_panic, guarded};
pub(crate) use autosave::last_state;
use jobs::Jobs;
use session::Session;
use shell::App;
use sleep::Sleeper;

const DEFAULT_SIZE: DVec2 = DVec2::new(1280.0, 800.0);

/// In points: what a title bar and the desktop's panels may take of the screen's height.
const DESKTOP_HEIGHT: f64 = 100.0;

/// Opens the window, of `size` pixels if given, and returns when it is closed.
pub(crate) fn run(
    book: Book,
    opened: Opened,
    saved: PathBuf,
    size: Option<DVec2>,
    has_resumed: bool,
) -> Result<()> {
    // A saved view comes back pixel for pixel if the canvas has the size that it had then.
    let round_case = (opened.state.camera).map(|_| opened.state.picture_size() + ui::CHROME);
    let roomy = round_case.filter(|size| size.cmpge(DEFAULT_SIZE * 0.7).all());
    let limited = |size: DVec2| size.clamp(DEFAULT_SIZE / 2.0, DVec2::splat(MAX_SIDE as f64 / 2.0));
    let wanted = limited(size.or(roomy).unwrap_or(DEFAULT_SIZE));
    // A size that nobody asked for must fit the screen, which is known only once the window is open.
    let (first, margin) = match size {
        Some(_) => (wanted, DVec2::ZERO),
        None => (wanted.min(DEFAULT_SIZE), DVec2::Y * DESKTOP_HEIGHT),
    };
    let sketch = opened.state.sketch();

    let started = Rc::new(Cell::new(false));
    let has_started = started.clone();
    // A panic is how miniquad says that there is no display.
    expect_panic(true);
    let outcome = guarded(|| {
        macroquad::Window::from_config(configuration(first), async move {
            started.set(true);
            expect_panic(false);
            if IS_BROWSER {
                // miniquad has just set a hook of its own.
                std::panic::set_hook(Box::new(|panic| browser::send("panic", panic.to_string())));
            }
            let (sleeper, waker) = Sleeper::new();
            if let Some(screen) = sleeper.screen_size() {
                // X11 takes sizes in device pixels, and lets a window hang off the screen.
                let density = f64::from(miniquad::window::dpi_scale());
                let fitting =
                    (wanted * density).min(IVec2::from(screen).as_dvec2() - margin * density);
                if fitting != first {
                    miniquad::window::set_window_size(fitting.x as u32, fitting.y as u32);
                }
            }
            macroquad::input::prevent_quit();
            let session = Session::new(book, opened, saved, Jobs::new(waker));
            let mut app = App::new(session, has_resumed);
            while app.frame(&sleeper) {
                macroquad::window::next_frame().await;
            }
        });
        Ok(())
    });
    match outcome {
        // miniquad's only way of saying that there is no display is to panic.
        Err(_) if !has_started.get() => Err(format!(
            "no window could be opened: there is no display, or it has no OpenGL.\n\
             To draw without one: skelbook render {sketch} -o picture.png"
        )
        .into()),
        outcome => outcome.map_err(|error| format!("the window {error}").into()),
    }
}

/// Starts the window on the first sketch. Links and the last state arrive as a dropped file does.
#[cfg(target_family = "wasm")]
pub(crate) fn run_in_browser(book: Book) -> std::process::ExitCode {
    let first = book
        .first(|_| true)
        .unwrap_or(Err("this book has no sketches".into()));
    if let Err(error) = first.and_then(|state| run(book, state.into(), PathBuf::new(), None, false))
    {
        browser::send("panic", error.to_string());
    }
    std::process::ExitCode::SUCCESS
}

fn configuration(size: DVec2) -> Conf {
    let mut window = miniquad::conf::Conf {
        window_title: "skelbook".into(),
        window_width: size.x as i32,
        window_height: size.y as i32,
        high_dpi: true,
        icon: Some(Icon {
            small: icon(),
            medium: icon(),
            big: icon(),
        }),
        ..Default::default()
    };
    window.platform.blocking_event_loop = sleep::MINIQUAD_BLOCKS;
    window.platform.webgl_version = miniquad::conf::WebGLVersion::WebGL2;
    window.platform.linux_wm_class = "skelbook";
    Conf {
        miniquad_conf: window,
        update_on: Some(UpdateTrigger {
            key_down: true,
            mouse_down: true,
            mouse_up: true,
            mouse_motion: true,
            mouse_wheel: true,
            specific_key: None,
            touch: true,
        }),
        ..Default::default()
    }
}

/// A triangle and its offset, as a square of `BYTES` bytes.
fn icon<const BYTES: usize>() -> [u8; BYTES] {
    let size = DVec2::splat((BYTES / 4).isqrt() as f64);
    let triangle = |radius: f64| {
        let corner = |degrees: f64| DVec2::from_angle(degrees.to_radians()) * radius;
        Shape::from_points([90.0, 210.0, 330.0].map(corner))
    };
    let mut scene = Scene::new();
    scene.outline(&triangle(1.0), Stroke::new(palette::WHITE, size.x / 14.0));
    scene.fill(&triangle(0.5), palette::CYAN);
    let fit = |bounds| Camera::fitting(Extent::flat(bounds), size);
    let camera = triangle(1.0).bounds().map(fit).unwrap_or_default();
    let image = scene.to_image(&View::new(camera, size));
    std::array::from_fn(|index| image.pixels[index / 4][index % 4])
}
