//! Parameters: declared once, read with their own type.

use std::marker::PhantomData;
use std::ops::RangeInclusive;

use super::Choice;
use super::wording::suggestion;

/// A setting of a sketch, whose value has type `T`.
#[derive(Clone, Copy, Debug)]
pub struct Param<T> {
    pub(crate) spec: Spec,
    value: PhantomData<fn() -> T>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spec {
    pub name: &'static str,
    pub help: &'static str,
    pub kind: Kind,
    pub regenerates: bool,
    pub refits: bool,
    pub logarithmic: bool,
    /// What 0, or empty text, stands for.
    pub blank: Option<&'static str>,
    /// Its value in a case that was saved before it existed, where that is not the default.
    pub in_older_cases: Option<&'static str>,
}

/// The default, then what is allowed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64, [f64; 2]),
    Count(usize, [usize; 2]),
    Flag(bool),
    Choice(&'static [&'static str]),
    Text(&'static str),
}

impl<T> Param<T> {
    const fn new(name: &'static str, kind: Kind, help: &'static str) -> Self {
        Self {
            spec: Spec {
                name,
                help,
                kind,
                regenerates: false,
                refits: false,
                logarithmic: false,
                blank: None,
                in_older_cases: None,
            },
            value: PhantomData,
        }
    }

    /// Marks a parameter that [`Sketch::generate`](super::Sketch::generate) reads, so that a change
    /// makes a new shape, as `g` does: in place of an opened one, too.
    pub const fn regenerates(mut self) -> Self {
        self.spec.regenerates = true;
        self
    }

    /// Marks a parameter that changes the extent, so that a change fits the camera again.
    pub const fn refits(mut self) -> Self {
        self.spec.refits = true;
        self
    }

    /// Gives the slider a logarithmic scale.
    pub const fn logarithmic(mut self) -> Self {
        self.spec.logarithmic = true;
        self
    }

    /// Says in a word what 0 or empty text stands for, such as `none` or `auto`. The window shows
    /// that word in its place, and `--set` takes it for a number.
    pub const fn blank_means(mut self, word: &'static str) -> Self {
        self.spec.blank = Some(word);
        self
    }

    /// Gives the value, as `--set` takes it, that draws a case saved before this parameter existed.
    pub(crate) const fn in_older_cases(mut self, value: &'static str) -> Self {
        self.spec.in_older_cases = Some(value);
        self
    }
}

impl Param<f64> {
    /// A real number.
    pub const fn number(
        name: &'static str,
        default: f64,
        range: RangeInclusive<f64>,
        help: &'static str,
    ) -> Self {
        let range = [*range.start(), *range.end()];
        Self::new(name, Kind::Number(default, range), help)
    }
}

impl Param<usize> {
    /// A whole number.
    pub const fn count(
        name: &'static str,
        default: usize,
        range: RangeInclusive<usize>,
        help: &'static str,
    ) -> Self {
        let range = [*range.start(), *range.end()];
        Self::new(name, Kind::Count(default, range), help)
    }
}

impl Param<bool> {
    /// On or off.
    pub const fn flag(name: &'static str, default: bool, help: &'static str) -> Self {
        Self::new(name, Kind::Flag(default), help)
    }
}

impl Param<&'static str> {
    /// One of some names; the first is the default.
    pub const fn choice(
        name: &'static str,
        options: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        assert!(!options.is_empty(), "a choice needs an option");
        Self::new(name, Kind::Choice(options), help)
    }
}

impl<T: Choice> Param<T> {
    /// One of an enum's variants; the first is the default.
    pub const fn one_of(name: &'static str, help: &'static str) -> Self {
        assert!(!T::NAMES.is_empty(), "a choice needs an option");
        assert!(T::NAMES.len() == T::ALL.len(), "each option needs one name");
        Self::new(name, Kind::Choice(T::NAMES), help)
    }
}

impl Param<String> {
    /// Free text.
    pub const fn text(name: &'static str, default: &'static str, help: &'static str) -> Self {
        Self::new(name, Kind::Text(default), help)
    }
}

#[expect(unnameable_types, reason = "this is what seals `ParamValue`")]
mod sealed {
    /// A parameter's value.
    #[derive(Clone, Debug, PartialEq, serde::Serialize)]
    #[serde(untagged)]
    pub enum Value {
        Number(f64),
        Count(usize),
        Flag(bool),
        Choice(&'static str),
        Text(String),
    }

    pub trait FromValue: Sized {
        fn from_value(value: &Value) -> Option<Self>;
    }
}
pub(crate) use sealed::Value;

/// The types that a [`Param`] can have.
pub trait ParamValue: sealed::FromValue {}

macro_rules! param_values {
    ($($variant:ident: $type:ty),*) => {$(
        impl ParamValue for $type {}
        impl sealed::FromValue for $type {
            fn from_value(value: &Value) -> Option<Self> {
                match value.clone() {
                    Value::$variant(inner) => Some(inner),
                    _ => None,
                }
            }
        }
    )*};
}
param_values!(Number: f64, Count: usize, Flag: bool, Choice: &'static str, Text: String);

impl<T: Choice> ParamValue for T {}
impl<T: Choice> sealed::FromValue for T {
    fn from_value(value: &Value) -> Option<Self> {
        let is_chosen = |&name| *value == Value::Choice(name);
        T::ALL.get(T::NAMES.iter().position(is_chosen)?).copied()
    }
}

impl Spec {
    pub fn parse(&self, key: &str, text: &str) -> Result<Value, String> {
        let is_blank = (self.blank).is_some_and(|word| word.eq_ignore_ascii_case(text.trim()));
        match self.kind {
            Kind::Number(..) | Kind::Count(..) if is_blank => self.kind.parse(key, "0"),
            kind => kind.parse(key, text),
        }
    }
}

impl Kind {
    pub fn default_value(self) -> Value {
        match self {
            Self::Number(default, _) => Value::Number(default),
            Self::Count(default, _) => Value::Count(default),
            Self::Flag(default) => Value::Flag(default),
            Self::Choice(options) => Value::Choice(options[0]),
            Self::Text(default) => Value::Text(default.into()),
        }
    }

    /// What is allowed, in words.
    pub fn allowed(self) -> String {
        match self {
            Self::Number(_, [min, max]) => format!("a number from {min} to {max}"),
            Self::Count(_, [min, max]) => format!("a whole number from {min} to {max}"),
            Self::Flag(_) => "true or false".into(),
            Self::Choice(options) => format!("one of {}", options.join(", ")),
            Self::Text(_) => "text".into(),
        }
    }

    pub fn parse(self, key: &str, text: &str) -> Result<Value, String> {
        let word = text.trim().to_lowercase();
        let value = match self {
            Self::Number(_, [min, max]) => (word.parse().ok())
                .filter(|number| (min..=max).contains(number))
                .map(Value::Number),
            Self::Count(_, [min, max]) => (word.parse().ok())
                .filter(|count| (min..=max).contains(count))
                .map(Value::Count),
            Self::Flag(_) => match word.as_str() {
                "true" | "on" | "yes" | "1" => Some(Value::Flag(true)),
                "false" | "off" | "no" | "0" => Some(Value::Flag(false)),
                _ => None,
            },
            Self::Choice(options) => (options.iter())
                .find(|option| option.eq_ignore_ascii_case(&word))
                .map(|option| Value::Choice(option)),
            Self::Text(_) => Some(Value::Text(text.into())),
        };
        value.ok_or_else(|| {
            let hint = match self {
                Self::Choice(options) => suggestion(&word, options.iter().copied()),
                _ => String::new(),
            };
            format!("`{key}` must be {}, not `{text}`{hint}", self.allowed())
        })
    }
}
