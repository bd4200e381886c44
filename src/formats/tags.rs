//! A feature's properties, with the OpenStreetMap tags that converters fold into one of them.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::properties::members;
use super::{Properties, json};

/// Where Overpass, osm2pgsql and GDAL put tags.
const FOLDED: [&str; 3] = ["tags", "other_tags", "all_tags"];

/// Names, and their values as JSON.
pub(crate) struct Tags<'a>(Vec<(Cow<'a, str>, Cow<'a, str>)>);

impl<'a> Tags<'a> {
    pub fn of(properties: &'a Properties) -> Self {
        let own = members(properties.as_json()).into_iter();
        let mut tags = Self(own.map(|(name, value)| (name, value.into())).collect());
        for key in FOLDED {
            let Some(text) = tags.whole(key).map(Cow::into_owned) else {
                continue;
            };
            let pairs = match text.starts_with('{') {
                true => members(&text),
                false => hstore(&text),
            };
            let owned = |text: &str| Cow::Owned(text.to_owned());
            (tags.0).extend((pairs.iter()).map(|(name, value)| (owned(name), owned(value))));
        }
        tags
    }

    fn json(&self, key: &str) -> Option<&str> {
        let is_given = |value: &str| !matches!(value, "null" | "\"\"");
        let mut found = (self.0.iter()).filter(|(name, _)| name.eq_ignore_ascii_case(key));
        found.find_map(|(_, value)| is_given(value).then_some(&**value))
    }

    /// A value as text, whatever the case of its key. A list or an object is JSON.
    pub fn whole(&self, key: &str) -> Option<Cow<'_, str>> {
        json::text_of(self.json(key)?)
    }

    /// The same, but of a list only the first.
    pub fn get(&self, key: &str) -> Option<Cow<'_, str>> {
        let value = self.json(key)?;
        let Some(items) = value.strip_prefix('[') else {
            return json::text_of(value);
        };
        let mut parser = serde_json::Deserializer::from_str(items);
        let first: &RawValue = serde::Deserialize::deserialize(&mut parser).ok()?;
        json::text_of(first.get())
    }
}

/// The pairs of `"a"=>"b","c"=>"d"`. A shapefile may have cut the last one short.
fn hstore(text: &str) -> Vec<(Cow<'_, str>, &str)> {
    let marks = json::outside_strings(text).chain([(text.len(), b',')]);
    let marks: Vec<_> = marks.filter(|&(_, byte)| byte != b' ').collect();
    let pair = |window: &[(usize, u8); 5]| {
        (window.map(|(_, byte)| byte).starts_with(b"\"=>\"")).then_some(())?;
        let [key, arrow, _, value, end] = window.map(|(at, _)| at);
        let value = Some(text[value..end].trim()).filter(|value| value[1..].ends_with('"'))?;
        Some((json::text_of(text[key..arrow].trim())?, value))
    };
    marks.array_windows().filter_map(pair).collect()
}
