//! Weights from a property of a feature, for the formats whose coordinates cannot carry them.

use super::counts::several;
use super::error::quoted;
use super::{FormatError, ShapeRecord, words};
use crate::geometry::Ring;

/// Gives the edges of `record` the weights in its property `name`: one number for them all, or a list
/// with one for each edge, nested or not. With `lines`, a needle counts as the line that it was.
pub(crate) fn weigh(record: &mut ShapeRecord, name: &str, lines: bool) -> Result<(), FormatError> {
    let refuse = |expected: &str, found: &str| {
        let name = quoted(name);
        format_error!("expected {expected} in the property {name}, found {found}").at(record.place)
    };
    let text = (record.properties.get(name)).ok_or_else(|| refuse("weights", "none"))?;
    let weight = |word: &str| match word.parse() {
        Ok(number @ 0.0..f64::INFINITY) => Ok(number),
        _ => Err(refuse("weights of 0 or more", &quoted(word))),
    };
    let mut weights = (words(&text, "[],; ").map(weight)).collect::<Result<Vec<f64>, _>>()?;

    let given_edges =
        |ring: &Ring| ring.vertices.len() / if lines && is_needle(ring) { 2 } else { 1 };
    let count = record.shape.rings().map(given_edges).sum();
    match weights[..] {
        [weight] => weights = vec![weight; count],
        _ if weights.len() == count => {}
        _ => {
            let expected = format!("one weight, or one for each of {}", several(count, "edge"));
            return Err(refuse(&format!("{expected},"), &weights.len().to_string()));
        }
    }
    let mut rest = &weights[..];
    for ring in record.shape.rings_mut() {
        let own;
        (own, rest) = rest.split_at(given_edges(ring));
        let there_and_back = own.iter().chain(own.iter().rev());
        for (vertex, &weight) in ring.vertices.iter_mut().zip(there_and_back) {
            vertex.weight = weight;
        }
    }
    Ok(())
}

fn is_needle(ring: &Ring) -> bool {
    let mut pairs = ring.points().skip(1).zip(ring.points().rev());
    ring.vertices.len().is_multiple_of(2) && pairs.all(|(out, back)| out == back)
}
