use crate::formats::number_text;
use crate::geometry::corners::corners;
use crate::geometry::{Shape, Vertex};

/// The column that marks a table as written here. Its rings are taken exactly as they stand.
pub(crate) const VERSION_COLUMN: &str = "skelbook_format";

pub(crate) const VERSION: &str = "1";

/// The header of [`vertex_rows`]. A table that starts with these columns opens again as its shape.
pub(crate) const VERTEX_COLUMNS: [&str; 13] = [
    "ring",
    "index",
    "x",
    "y",
    "z",
    "weight",
    "normal_x",
    "normal_y",
    "angle",
    "speed",
    "reflex",
    "polygon",
    VERSION_COLUMN,
];

/// Each vertex after the numbers of its polygon and its ring. Rings count through the whole shape.
pub(crate) fn numbered_vertices(shape: &Shape) -> impl Iterator<Item = (usize, usize, &Vertex)> {
    let rings = (shape.polygons.iter().enumerate())
        .flat_map(|(polygon, part)| part.rings.iter().map(move |ring| (polygon, ring)));
    (rings.enumerate()).flat_map(|(number, (polygon, ring))| {
        (ring.vertices.iter()).map(move |vertex| (polygon, number, vertex))
    })
}

/// One row of [`VERTEX_COLUMNS`] for each vertex. `index` is the vertex's number in the whole shape.
pub(crate) fn vertex_rows(shape: &Shape) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    for ((polygon, ring, vertex), corner) in numbered_vertices(shape).zip(corners(shape)) {
        let mut row = vec![ring.to_string(), rows.len().to_string()];
        row.extend(cells_of(vertex));
        row.extend([corner.normal.x, corner.normal.y, corner.angle, corner.speed].map(number_text));
        row.extend([corner.reflex.to_string(), polygon.to_string()]);
        row.push(VERSION.into());
        rows.push(row);
    }
    rows
}

fn cells_of(vertex: &Vertex) -> [String; 4] {
    let at = vertex.position;
    [at.x, at.y, vertex.height, vertex.weight].map(number_text)
}

/// The least CSV that opens again as the same shape, bit for bit, with its heights and weights.
///
/// ```
/// use skelbook::formats::{parse_shape, shape_csv};
///
/// let triangle = skelbook::geometry::Shape::from_points([(0.0, 0.0), (0.1, 0.0), (0.0, 1e-9)]);
/// assert_eq!(parse_shape(&shape_csv(&triangle))?, triangle);
/// # Ok::<(), skelbook::formats::FormatError>(())
/// ```
pub fn shape_csv(shape: &Shape) -> String {
    let rows = numbered_vertices(shape).map(|(polygon, ring, vertex)| {
        let cells = cells_of(vertex).join(",");
        format!("{polygon},{ring},{cells},{VERSION}\n")
    });
    format!("polygon,ring,x,y,z,weight,{VERSION_COLUMN}\n") + &rows.collect::<String>()
}
