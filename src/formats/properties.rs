use std::borrow::Cow;
use std::fmt::{self, Write};

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::json;

/// A feature's named values, in the file's order.
///
/// They are kept as the text of a JSON object, so numbers keep all their digits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Properties(String);

/// The bytes of punctuation that go with each name.
pub(super) const NAME_OVERHEAD: usize = r#""":"","#.len();

/// A name, and its value as JSON.
pub(super) type Member<'a> = (Cow<'a, str>, &'a str);

impl Properties {
    /// The value called `name`: a string as its text, anything else as JSON. A null is `None`.
    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        let mut members = members(&self.0).into_iter();
        json::text_of(members.find(|(own, _)| own == name)?.1)
    }

    /// The names, in order.
    pub fn names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        members(&self.0).into_iter().map(|(name, _)| name)
    }

    /// All of them as one JSON object.
    pub fn as_json(&self) -> &str {
        if self.0.is_empty() { "{}" } else { &self.0 }
    }

    /// The members of `value`; none unless it is an object.
    pub(super) fn from_json(value: &RawValue) -> Self {
        let object = Some(value.get()).filter(|text| text.starts_with('{'));
        let object = object.map(json::compact).filter(|text| text != "{}");
        Self(object.unwrap_or_default())
    }

    pub(crate) fn of(pairs: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Value>)>) -> Self {
        let mut properties = Self::default();
        for (name, value) in pairs {
            properties.push(name.as_ref(), value);
        }
        properties.0.shrink_to_fit();
        properties
    }

    pub(crate) fn push(&mut self, name: &str, value: impl Into<Value>) {
        self.push_json(name, value.into());
    }

    /// Adds a value that prints as JSON.
    pub(super) fn push_json(&mut self, name: &str, json: impl fmt::Display) {
        let before = self.0.pop().map_or('{', |_| ',');
        // Writing to a string cannot fail.
        let _ = write!(self.0, "{before}{}:{json}}}", Value::from(name));
    }
}

/// `name`, with `_` added until it is not taken.
pub(crate) fn free_name(name: &str, mut is_taken: impl FnMut(&str) -> bool) -> String {
    let mut name = name.to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    name
}

/// The members of a JSON object; none if `object` is anything else.
pub(super) fn members(object: &str) -> Vec<Member<'_>> {
    struct Members;

    impl<'a> Visitor<'a> for Members {
        type Value = Vec<Member<'a>>;

        fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
            formatter.write_str("an object")
        }

        fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            let mut members = Vec::new();
            while let Some((name, value)) = map.next_entry::<&RawValue, &RawValue>()? {
                members.push((json::text_of(name.get()).unwrap_or_default(), value.get()));
            }
            Ok(members)
        }
    }

    let mut parser = serde_json::Deserializer::from_str(object);
    parser.deserialize_map(Members).unwrap_or_default()
}
