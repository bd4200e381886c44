//! Measurements that the system or another program makes.

use std::process::Command;

/// GEOS's processor seconds on a road CSV, the least of several runs, with the lines in memory.
pub struct Geos {
    /// `unary_union` and `polygonize`.
    pub blocks: f64,
    pub to_wkt: f64,
    /// The blocks over 1 m².
    pub count: usize,
}

/// `None` without python3 and shapely.
pub fn geos(path: &str, runs: usize) -> Option<Geos> {
    let output = Command::new("python3")
        .args(["-c", include_str!("geos.py"), path, &runs.to_string()])
        .output()
        .ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    let mut words = text.split_whitespace();
    Some(Geos {
        blocks: words.next()?.parse().ok()?,
        to_wkt: words.next()?.parse().ok()?,
        count: words.next()?.parse().ok()?,
    })
}

/// The most memory that this process has held, where the system tells.
pub fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}
