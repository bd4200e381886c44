use std::borrow::Cow;
use std::cell::LazyCell;
use std::fmt;

use foldhash::HashSet;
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

/// Room for the few properties that a command adds.
const ADDED_BYTES: usize = 96;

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
        let mut properties = Self::default().followed_by(pairs);
        properties.0.shrink_to_fit();
        properties
    }

    /// These and then `added`, which step aside from any name already taken.
    pub(crate) fn with(&self, added: impl IntoIterator<Item = (&'static str, Value)>) -> Self {
        let names = LazyCell::new(|| HashSet::from_iter(self.names()));
        let has_escapes = self.0.contains('\\');
        let is_taken = |name: &str| (has_escapes || self.0.contains(name)) && names.contains(name);
        let renamed = |(name, value)| (free_name(name, is_taken), value);
        self.followed_by(added.into_iter().map(renamed))
    }

    fn followed_by(
        &self,
        pairs: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Value>)>,
    ) -> Self {
        const SOUND: &str = "strings and JSON values are written as UTF-8 JSON";
        let mut json = Vec::with_capacity(self.0.len() + ADDED_BYTES);
        json.extend_from_slice(self.0.as_bytes());
        for (name, value) in pairs {
            let before = json.pop().map_or(b'{', |_| b',');
            json.push(before);
            serde_json::to_writer(&mut json, name.as_ref()).expect(SOUND);
            json.push(b':');
            serde_json::to_writer(&mut json, &value.into()).expect(SOUND);
            json.push(b'}');
        }
        Self(String::from_utf8(json).expect(SOUND))
    }

    /// Adds a value that is JSON already.
    pub(super) fn push_json(&mut self, name: &str, json: &str) {
        let before = self.0.pop().map_or("{", |_| ",");
        let name = Value::from(name).to_string();
        self.0.extend([before, &name, ":", json, "}"]);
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
