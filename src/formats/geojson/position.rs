//! A position as JSON gives it: a list of two numbers or more.

use glam::DVec3;
use serde::Deserialize;
use serde::de::{Error, IgnoredAny, SeqAccess, Visitor};

use crate::formats::feature::Path;

pub(super) fn path(positions: Vec<Position>) -> Path {
    positions.into_iter().map(|position| position.0).collect()
}

pub(super) fn paths(lists: Vec<Vec<Position>>) -> Vec<Path> {
    lists.into_iter().map(path).collect()
}

pub(super) struct Position(pub DVec3);

impl<'a> Deserialize<'a> for Position {
    fn deserialize<D: serde::Deserializer<'a>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_seq(Self(DVec3::ZERO))
    }
}

impl<'a> Visitor<'a> for Position {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a position such as [x, y]")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut numbers: A) -> Result<Self, A::Error> {
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            self.0[axis] = match numbers.next_element::<Option<f64>>()? {
                Some(Some(number)) => number,
                _ if name == "z" => 0.0,
                Some(None) => f64::NAN,
                None => {
                    let message = format!("expected a number for {name}, found nothing");
                    return Err(Error::custom(message));
                }
            };
        }
        while numbers.next_element::<IgnoredAny>()?.is_some() {}
        Ok(self)
    }
}
