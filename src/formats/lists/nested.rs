//! The brackets and numbers of source code or printed data, whatever its language.

use crate::formats::error::quoted;
use crate::formats::limits::{MAX_NESTING, MAX_VERTICES, at_most};
use crate::formats::{FormatError, Place};

/// What languages write after a number to give its type.
const SUFFIXES: [&str; 10] = ["f32", "f64", "i32", "i64", "ll", "f", "d", "l", "u", "m"];

const MAX_OWNER_BYTES: usize = 200;

/// Under these keys debuggers print facts about a list, among its members.
const BOOKKEEPING: [&str; 7] = [
    "length",
    "size",
    "len",
    "count",
    "capacity",
    "Prototype",
    "__proto__",
];

/// What stands between a pair of brackets.
pub(super) struct List<'a> {
    /// The word before the brackets, as in `Vec2(…)`, or nothing.
    pub name: &'a str,
    pub line: usize,
    pub is_whole_text: bool,
    pub items: Vec<Item<'a>>,
}

pub(super) struct Item<'a> {
    /// The name that it is given, as in `x: 1` or `x=1`, or nothing.
    pub key: &'a str,
    /// Whether a line end or a semicolon comes before it.
    pub starts_row: bool,
    /// The variable that its statement adds to, as in `ring.push(…)`, `ring << …` or `ring[0] = …`.
    pub owner: &'a str,
    pub value: Value<'a>,
}

pub(super) enum Value<'a> {
    Number(f64),
    /// A name or a string that stands where a value would.
    Word(&'a str),
    List(Box<List<'a>>),
}

impl<'a> List<'a> {
    pub fn first_word(&self) -> &'a str {
        match self.items.first().map(|item| &item.value) {
            Some(Value::Word(word)) => word,
            _ => self.name,
        }
    }
}

impl<'a> Item<'a> {
    /// The key that this is, if it stands before a `:` or `=` and then `rest`: none for an index such as
    /// `0` or `[0]`, and the word for `[x]`.
    fn as_label(&self, rest: &str) -> Option<&'a str> {
        // In `0:5` the first number is no index.
        let is_range = rest
            .trim_start_matches([' ', '>'])
            .starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c));
        match &self.value {
            Value::Number(index) => (index.fract() == 0.0 && !is_range).then_some(""),
            Value::Word(word) => Some(word),
            Value::List(list) => match &list.items[..] {
                [only] if list.name.is_empty() => only.as_label(rest),
                _ => None,
            },
        }
    }
}

/// The length of the size that `text` begins with, if that only leads up to a list, as in `[]{…}`,
/// `[4][2]float64{…}` or a browser's `(2) […]`.
fn size_before_list(text: &str) -> Option<usize> {
    let past = |text: &'_ str| {
        let inner = text
            .strip_prefix('[')?
            .trim_start_matches(|c: char| c.is_ascii_digit() || ", ".contains(c));
        Some(text.len() - inner.strip_prefix(']')?.len())
    };
    if let Some(count) = text.strip_prefix('(') {
        let rest = count
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .strip_prefix(") ")?;
        return rest
            .starts_with(['[', '{'])
            .then(|| text.len() - rest.len());
    }
    let mut length = past(text)?;
    for _ in 0..MAX_NESTING {
        length += past(&text[length..]).unwrap_or(0);
    }
    let is_sized = text[..length].contains(|c: char| c.is_ascii_digit());
    let rest = text[length..].trim_start_matches(|c: char| is_in_word(c) || c == '.');
    let rest = if is_sized {
        rest.trim_start_matches(' ')
    } else {
        rest.trim_start()
    };
    rest.starts_with('{').then_some(length)
}

pub(super) fn parse(text: &str) -> Result<List<'_>, FormatError> {
    let text = text.trim_end();
    let is_string = text.len() > 1 && text.starts_with(['"', '\'']) && text.ends_with(&text[..1]);
    let mut scanner = Scanner {
        rest: if is_string {
            &text[1..text.len() - 1]
        } else {
            text
        },
        line: 1,
        numbers: 0,
    };
    let whole = scanner.list("", None, 0);
    whole.map_err(|error| error.at(Place::Line(scanner.line)))
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    numbers: usize,
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn arithmetic(sign: char) -> FormatError {
    FormatError::new(format!(
        "expected plain numbers, found `{sign}`; sums are not worked out"
    ))
}

impl<'a> Scanner<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.take(
            self.rest
                .find(|letter| !belongs(letter))
                .unwrap_or(self.rest.len()),
        )
    }

    /// Takes the text before the next `end`, and leaves that.
    fn take_until(&mut self, end: &str) -> &'a str {
        self.take(self.rest.find(end).unwrap_or(self.rest.len()))
    }

    fn eat(&mut self, mark: &str) -> bool {
        let found = self.rest.starts_with(mark);
        self.take(if found { mark.len() } else { 0 });
        found
    }

    /// Reads up to the `closing` bracket, or to the end of the text.
    fn list(
        &mut self,
        name: &'a str,
        closing: Option<char>,
        depth: usize,
    ) -> Result<List<'a>, FormatError> {
        at_most(depth, MAX_NESTING, "brackets within each other")?;
        let line = self.line;
        let mut items: Vec<Item> = Vec::new();
        let mut key = "";
        let mut starts_row = false;
        // The last word, until it turns out to be a key, a name, a value or part of a type.
        let mut word = "";
        // Where the row or the statement began among the items.
        let mut row_start = 0;
        // The text from the start of the statement, until its owner is settled.
        let mut statement = Some(self.rest);
        let mut owner = "";
        loop {
            let next = self.rest.chars().next();
            let mut value = None;
            if let Some(start) = statement
                && ["<<", "->", ".", "="]
                    .iter()
                    .any(|mark| self.rest.starts_with(mark))
            {
                let target = start[..start.len() - self.rest.len()].trim_end();
                let target = target
                    .rsplit_once('[')
                    .filter(|_| next == Some('='))
                    .map_or(target, |(list, _)| list);
                owner = target
                    .rsplit(char::is_whitespace)
                    .find(|it| !it.is_empty())
                    .unwrap_or(owner);
                statement = statement
                    .filter(|_| matches!(next, Some('.' | '-')) && target.len() < MAX_OWNER_BYTES);
            }
            match next {
                Some('#') => _ = self.take_until("\n"),
                Some('/') if self.eat("//") => _ = self.take_until("\n"),
                Some('/') if self.eat("/*") => {
                    self.take_until("*/");
                    self.eat("*/");
                }
                Some('.' | '…') if self.eat("...") || self.eat("…") => {
                    return Err(FormatError::new(
                        "the list is shortened with `...`; print it in full",
                    ));
                }
                Some('(' | '[') if let Some(length) = size_before_list(self.rest) => {
                    _ = self.take(length)
                }
                Some(bracket @ ('(' | '[' | '{')) => {
                    self.take(1);
                    let closing = [')', ']', '}']["([{".find(bracket).unwrap_or(0)];
                    let inner = self.list(std::mem::take(&mut word), Some(closing), depth + 1)?;
                    value = Some(Value::List(Box::new(inner)));
                }
                None | Some(')' | ']' | '}' | ',' | ';') if !word.is_empty() => {
                    value = Some(Value::Word(std::mem::take(&mut word)));
                }
                _ if next == closing => {
                    self.take(usize::from(next.is_some()));
                    let is_whole_text = closing.is_none();
                    return Ok(List {
                        name,
                        line,
                        is_whole_text,
                        items,
                    });
                }
                None => {
                    return Err(FormatError::new(
                        "a bracket is not closed; is the text truncated?",
                    ));
                }
                Some(bracket @ (')' | ']' | '}')) => {
                    return Err(FormatError::new(format!(
                        "`{bracket}` has no bracket to close"
                    )));
                }
                Some(':') if self.eat("::") => {}
                // What is assigned to, as in `double ring[6][2] =`, holds no coordinates.
                Some('=')
                    if closing.is_none()
                        && !["x", "y", "z"].contains(&word)
                        && !BOOKKEEPING.contains(&word) =>
                {
                    self.take(1);
                    items.truncate(row_start);
                    (key, word) = ("", "");
                }
                Some(':' | '=') => {
                    self.take(1);
                    key = std::mem::take(&mut word);
                    if key.is_empty()
                        && items.len() > row_start
                        && let Some(label) = items.last().and_then(|item| item.as_label(self.rest))
                    {
                        key = label;
                        starts_row = items.pop().is_some_and(|item| item.starts_row);
                    }
                }
                Some('\n' | ';') => {
                    self.take(1);
                    starts_row = true;
                    row_start = items.len();
                    statement = Some(self.rest);
                }
                Some('"' | '\'') => {
                    let quote = self.take(1);
                    word = self.take_until(quote);
                    self.eat(quote);
                }
                Some(sign @ ('*' | '/' | '%' | '^')) if closing.is_some() => {
                    return Err(arithmetic(sign));
                }
                Some('-') if self.eat("->") => {}
                Some(first) => match self.number(first)? {
                    Some(number) => {
                        if !word.is_empty() && closing.is_some() && number.is_finite() {
                            return Err(FormatError::new(format!(
                                "expected a number, found {}",
                                quoted(word)
                            )));
                        }
                        word = "";
                        value = Some(Value::Number(number));
                    }
                    None if is_in_word(first) => word = self.take_while(is_in_word),
                    None => _ = self.take(first.len_utf8()),
                },
            }
            if value.is_some()
                && BOOKKEEPING.contains(&key)
                && !matches!(&value, Some(Value::List(list)) if list.items.len() > 1)
            {
                key = "";
            } else if let Some(value) = value {
                // Only what is assigned to has brackets before its owner is settled.
                statement =
                    statement.filter(|_| self.rest.trim_start_matches(' ').starts_with(['=', '[']));
                self.numbers += 1;
                at_most(self.numbers, MAX_VERTICES, "numbers and lists")?;
                items.push(Item {
                    key: std::mem::take(&mut key),
                    starts_row: std::mem::take(&mut starts_row),
                    owner,
                    value,
                });
            }
        }
    }

    /// Takes a number, if one begins with the next letter, which is `first`.
    fn number(&mut self, first: char) -> Result<Option<f64>, FormatError> {
        let is_signed = "+-−".contains(first);
        let unsigned = &self.rest[if is_signed { first.len_utf8() } else { 0 }..];
        let is_numeral = (unsigned.strip_prefix('.').unwrap_or(unsigned))
            .starts_with(|c: char| c.is_ascii_digit());
        let mut previous = ' ';
        let ends = |letter: char| {
            let follows_exponent = matches!(std::mem::replace(&mut previous, letter), 'e' | 'E');
            !(is_in_word(letter)
                || is_numeral && (letter == '.' || follows_exponent && "+-".contains(letter)))
        };
        let token = &unsigned[..unsigned.find(ends).unwrap_or(unsigned.len())];
        // `parse` also knows NaN and the infinities, in any case.
        let size = token.parse().ok().or_else(|| {
            let lower = token.to_lowercase().replace('_', "");
            let bare = SUFFIXES
                .iter()
                .find_map(|suffix| lower.strip_suffix(suffix));
            bare.unwrap_or(&lower)
                .parse::<f64>()
                .ok()
                .filter(|_| is_numeral)
        });
        match size {
            Some(size) => {
                self.take(self.rest.len() - unsigned.len() + token.len());
                match self.rest.chars().next() {
                    Some(sign @ ('+' | '-')) => Err(arithmetic(sign)),
                    Some(':') if self.rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                        Err(arithmetic(':'))
                    }
                    _ => Ok(Some(if "-−".contains(first) { -size } else { size })),
                }
            }
            None if is_numeral => Err(FormatError::new(format!(
                "expected a number, found {}",
                quoted(token)
            ))),
            None if is_signed => Err(arithmetic(first)),
            None => Ok(None),
        }
    }
}
