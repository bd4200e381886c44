//! A program's own sliders. It declares one with a line `SLIDER NAME DEFAULT LEAST MOST` in its log,
//! and is started with the value in the environment variable `SLIDER_NAME`.

use crate::formats::log::without_prefix;
use crate::formats::number_text;
use crate::scene::Slider;

const MAX_SLIDERS: usize = 40;

pub(super) fn variables(values: &[(String, f64)]) -> Vec<(String, String)> {
    let variable = |(name, value): &(String, f64)| (format!("SLIDER_{name}"), number_text(*value));
    values.iter().map(variable).collect()
}

fn parse(declaration: &str) -> Option<Slider> {
    let [name, usual, least, most] = Vec::from_iter(declaration.split_whitespace())[..] else {
        return None;
    };
    let is_whole = [usual, least, most]
        .iter()
        .all(|number| number.parse::<i64>().is_ok());
    let [usual, least, most]: [f64; 3] =
        [usual.parse().ok()?, least.parse().ok()?, most.parse().ok()?];
    let is_sound =
        Slider::is_name(name) && (most - least).is_normal() && (least..=most).contains(&usual);
    is_sound.then(|| Slider {
        name: name.into(),
        usual,
        range: [least, most],
        is_whole,
    })
}

/// Moves the declarations of `log` into `known`. A program may make them only once, as it starts.
pub(super) fn take_declared(log: &str, known: &mut Vec<Slider>) -> String {
    let mut rest = String::with_capacity(log.len());
    for line in log.split_inclusive('\n') {
        let declaration = line
            .contains("SLIDER ")
            .then(|| without_prefix(line).strip_prefix("SLIDER "));
        let Some(declaration) = declaration.flatten() else {
            rest += line;
            continue;
        };
        let slider = parse(declaration);
        let place =
            (slider.as_ref()).and_then(|new| known.iter().position(|old| old.name == new.name));
        match (slider, place) {
            (Some(slider), Some(place)) => known[place] = slider,
            (Some(slider), None) if known.len() < MAX_SLIDERS => known.push(slider),
            (Some(_), None) => rest += &format!("No slider, as {MAX_SLIDERS} is the limit: {line}"),
            (None, _) => rest += &format!("Expected SLIDER NAME DEFAULT LEAST MOST, found {line}"),
        }
    }
    rest
}
