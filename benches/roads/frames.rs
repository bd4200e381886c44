//! The time to draw and rasterise the `blocks` sketch, which is what the window does for a frame.

use cpu_time::ThreadTime;
use skelbook::DVec2;
use skelbook::scene::{Camera, Extent, View};
use skelbook::sketch::{Cache, Result, Source};

#[path = "../../sketches/book.rs"]
mod book;

const SIZE: DVec2 = DVec2::new(1000.0, 720.0);
const FRAMES: usize = 30;

/// Pans, zooms and scrubs over `centre` at several scales. It counts this thread's processor time,
/// so it must run in a pool of one thread.
pub fn report(path: &str, centre: DVec2) -> Result<()> {
    let mut state = book::book().state("blocks")?;
    state.set_sources(vec![Source::open(path)?]);
    state.set_size(SIZE.x as u32, SIZE.y as u32)?;
    let cache = Cache::new();
    let whole = state.with_frame(&cache, |_, frame| Ok(frame.view().visible()))?;
    println!("\n| View height | Pan, median / worst | Zoom | Scrub |\n|---|---|---|---|");
    for span in [whole.size().y, 16_000.0, 8000.0, 4000.0, 2000.0, 500.0] {
        print!("| {:.1} km |", span / 1000.0);
        for (pan, zoom, scrub) in [(12.0, 1.0, 0.0), (0.0, 1.01, 0.0), (0.0, 1.0, 0.02)] {
            let centre = if span < whole.size().y {
                centre
            } else {
                whole.centre()
            };
            let mut camera = Camera::fitting(Extent::flat(whole), SIZE);
            camera.zoom(
                View::new(camera, SIZE).pixel() * SIZE.y / span,
                SIZE / 2.0,
                SIZE,
            );
            camera.centre_on(centre);
            let mut times = Vec::new();
            for frame in 0..FRAMES {
                camera.pan(DVec2::X * pan, SIZE);
                camera.zoom(zoom, SIZE / 2.0, SIZE);
                state.set_camera(camera);
                state.set_distance(1.0 + scrub * frame as f64)?;
                let start = ThreadTime::now();
                std::hint::black_box(state.shoot(&cache).ok()?.image());
                times.push(start.elapsed().as_secs_f64() * 1e3);
            }
            times.sort_by(f64::total_cmp);
            print!(" {:.0} / {:.0} ms |", times[FRAMES / 2], times[FRAMES - 1]);
        }
        println!();
    }
    Ok(())
}
