//! Values for `plot` to draw in gdb.

struct Point {
    y: f64,
    x: f64,
}

fn main() {
    let ring = Vec::from([(0.0, 0.0), (0.1 + 0.2, 0.0), (0.0, 3.0)].map(|(x, y)| Point { y, x }));
    let rings = vec![
        vec![(0_f32, 0_f32), (9.0, 0.0), (0.0, 9.0)],
        vec![(1.0, 1.0), (1.0, 2.0), (2.0, 1.0)],
    ];
    let tip = [5.0, 6.0];
    let borrowed = &ring[..];
    println!("{} {} {rings:?} {tip:?}", borrowed[0].x, borrowed[0].y);
    std::process::abort();
}
