//! Overture's segments, whose attributes are rules that each hold along a stretch of the line.

use glam::{DVec2, DVec3};
use serde_json::Value;

use crate::formats::limits::{MAX_COLUMNS, at_most};
use crate::formats::tags::Tags;
use crate::formats::{FormatError, json};

/// A stretch that ends within this share of the line's length from a point ends at that point.
const AT_POINT: f64 = 0.002;

/// Each stretch is matched against each rule, and a real segment has a few dozen at most.
const MAX_RULES: usize = 1000;

/// An OpenStreetMap tag that holds between two shares of a line's length.
struct Rule {
    between: [f64; 2],
    key: &'static str,
    value: String,
}

/// There are none for a feature that is not Overture's.
pub(super) struct Rules(Vec<Rule>);

/// Whether it is a railway or a ferry's route.
pub(super) fn is_other_transport(tags: &Tags) -> bool {
    matches!(tags.get("subtype").as_deref(), Some("rail" | "water"))
}

/// The key and the value that one item of Overture's property `list` stands for.
fn translated(list: &str, item: &Value) -> Vec<(&'static str, String)> {
    let yes = |key| (key, "yes".to_owned());
    let conditions = item["when"].as_object().into_iter().flatten();
    let conditions = conditions.filter(|(_, value)| !value.is_null()).count();
    let tag = match list {
        "road_flags" => {
            // Some exports flatten the rules to a list of flags.
            let flags = item["values"].as_array().into_iter().flatten();
            let flag = |flag: &Value| match flag.as_str()? {
                "is_bridge" => Some(yes("bridge")),
                "is_tunnel" => Some(yes("tunnel")),
                "is_link" => Some(yes("link")),
                _ => None,
            };
            return flags.chain([item]).filter_map(flag).collect();
        }
        "subclass_rules" => (item["value"] == "link").then(|| yes("link")),
        "level_rules" => Some(("layer", item["value"].to_string())),
        "names" => (item["primary"].as_str()).map(|name| ("name", name.into())),
        "speed_limits" if conditions == 0 => {
            let speed = &item["max_speed"];
            Some(("maxspeed", format!("{} {}", speed["value"], speed["unit"])))
        }
        "access_restrictions" if conditions == 1 && item["access_type"] == "denied" => {
            match item["when"]["heading"].as_str() {
                Some("backward") => Some(yes("oneway")),
                Some("forward") => Some(("oneway", "-1".into())),
                _ => None,
            }
        }
        _ => None,
    };
    Vec::from_iter(tag)
}

/// The flags in text that is not JSON, as DuckDB and pandas print it. They must hold all the way.
fn flags_in(text: &str) -> Result<Vec<Value>, FormatError> {
    if text.contains(|c: char| c.is_ascii_digit()) {
        bail!("expected `road_flags` as JSON, to tell where a bridge or a tunnel starts");
    }
    let words = text.split(|c: char| !c.is_alphabetic() && c != '_');
    let flags = words.filter(|word| word.starts_with("is_"));
    Ok(flags.take(MAX_RULES + 1).map(Value::from).collect())
}

impl Rules {
    pub fn of(tags: &Tags) -> Result<Self, FormatError> {
        const LISTS: [&str; 6] = [
            "road_flags",
            "subclass_rules",
            "level_rules",
            "names",
            "speed_limits",
            "access_restrictions",
        ];
        let mut rules = Vec::new();
        for list in LISTS {
            let Some(text) = tags.whole(list) else {
                continue;
            };
            let values = json::Counts::of(&text).values;
            at_most(values, MAX_COLUMNS, "values in one property")?;
            let items = match serde_json::from_str(&text) {
                Ok(Value::Array(items)) => items,
                Ok(item) => vec![item],
                Err(_) if list == "road_flags" => flags_in(&text)?,
                // Other sources use the same names for plain text.
                Err(_) => continue,
            };
            for item in &items {
                let share = |end: usize| item["between"][end].as_f64().unwrap_or(end as f64);
                let between = [0, 1].map(|end| share(end).clamp(0.0, 1.0));
                let tags = translated(list, item).into_iter();
                rules.extend(tags.map(|(key, value)| Rule {
                    between,
                    key,
                    value,
                }));
            }
        }
        at_most(rules.len(), MAX_RULES, "rules on one road")?;
        Ok(Self(rules))
    }

    /// The value of `key` at this share of the way along.
    pub fn at(&self, share: f64, key: &str) -> Option<&str> {
        let holds =
            |rule: &&Rule| rule.key == key && (rule.between[0]..rule.between[1]).contains(&share);
        self.0.iter().find(holds).map(|rule| &*rule.value)
    }

    /// `line` cut wherever a rule starts or ends, each piece with the share at its middle.
    pub fn stretches(&self, line: Vec<DVec3>, in_degrees: bool) -> Vec<(f64, Vec<DVec3>)> {
        let ends = self.0.iter().flat_map(|rule| rule.between);
        let mut cuts: Vec<f64> = ends.chain([0.0, 1.0]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        if cuts.len() == 2 || line.len() < 2 {
            return vec![(0.5, line)];
        }
        let latitude = if in_degrees { line[0].y } else { 0.0 };
        let squeeze = libm::cos(latitude.to_radians());
        let mut along = vec![0.0];
        for (at, &[from, to]) in line.array_windows().enumerate() {
            along.push(along[at] + ((to - from).truncate() * DVec2::new(squeeze, 1.0)).length());
        }
        let length = along[line.len() - 1];
        // The distance and the place of a cut.
        let cut = |share: f64| {
            let distance = share * length;
            let after = (along.partition_point(|&own| own < distance)).clamp(1, line.len() - 1);
            let (back, on) = (distance - along[after - 1], along[after] - distance);
            let nearer = after - usize::from(back < on);
            let between = line[after - 1].lerp(line[after], back / (back + on));
            match back.min(on) <= AT_POINT * length {
                true => (along[nearer], line[nearer]),
                false => (distance, between),
            }
        };
        let stretch = |&[from, to]: &[f64; 2]| {
            let ((start, first), (end, last)) = (cut(from), cut(to));
            let inner =
                along.partition_point(|&own| own <= start)..along.partition_point(|&own| own < end);
            let points = || [&[first], &line[inner], &[last]].concat();
            (start < end).then(|| (from.midpoint(to), points()))
        };
        cuts.array_windows().filter_map(stretch).collect()
    }
}
