//! Protocol buffers, read in place: a message stays bytes until one of its fields is asked for.

use crate::formats::FormatError;

const VARINT: u64 = 0;
const FIXED_64: u64 = 1;
const DELIMITED: u64 = 2;
const FIXED_32: u64 = 5;

#[derive(Clone, Copy)]
pub(super) struct Message<'a> {
    pub bytes: &'a [u8],
    /// Where in the file its block starts, for errors.
    pub block_start: usize,
}

type Visitor<'a, 'v> = dyn FnMut(u64, Message<'a>) -> Result<(), FormatError> + 'v;

impl<'a> Message<'a> {
    #[cold]
    pub fn damaged(self, cause: &str) -> FormatError {
        let start = self.block_start;
        format_error!("the PBF block at byte {start} is truncated or damaged: {cause}")
    }

    /// Takes a number off the front: seven bits from each byte, the lowest first.
    #[inline]
    fn take_varint(&mut self) -> Result<u64, FormatError> {
        let mut value = 0;
        for (index, &byte) in self.bytes.iter().enumerate().take(10) {
            value |= u64::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                self.bytes = &self.bytes[index + 1..];
                return Ok(value);
            }
        }
        Err(self.damaged("a number does not end"))
    }

    /// Visits the wire type and the contents of each field that has this `tag`.
    fn visit(mut self, tag: u64, visit: &mut Visitor<'a, '_>) -> Result<(), FormatError> {
        while !self.bytes.is_empty() {
            let key = self.take_varint()?;
            let length = match key & 7 {
                _ if key >> 3 == 0 => return Err(self.damaged("a field has no tag")),
                VARINT => self.bytes.iter().take_while(|&&byte| byte >= 0x80).count() + 1,
                FIXED_64 => 8,
                DELIMITED => self.take_varint()?.try_into().unwrap_or(usize::MAX),
                FIXED_32 => 4,
                _ => return Err(self.damaged("a field is of no known type")),
            };
            let bytes = self.bytes.split_off(..length);
            let bytes = bytes.ok_or_else(|| self.damaged("a field runs past its end"))?;
            if key >> 3 == tag {
                visit(key & 7, Self { bytes, ..self })?;
            }
        }
        Ok(())
    }

    /// The messages, texts or bytes of a repeated field.
    pub fn children(self, tag: u64) -> Result<Vec<Self>, FormatError> {
        let mut children = Vec::new();
        self.visit(tag, &mut |wire_type, child| {
            children.push(child);
            self.require(wire_type == DELIMITED, "a field has the wrong type")
        })?;
        Ok(children)
    }

    /// The numbers of a repeated field, packed or not. Negative ones are two's complement.
    pub fn numbers(self, tag: u64) -> Result<Vec<i64>, FormatError> {
        let mut numbers = Vec::new();
        self.visit(tag, &mut |wire_type, mut field| {
            let is_varints = matches!(wire_type, VARINT | DELIMITED);
            self.require(is_varints, "a field has the wrong type")?;
            numbers.reserve(field.bytes.len());
            while !field.bytes.is_empty() {
                numbers.push(field.take_varint()? as i64);
            }
            Ok(())
        })?;
        Ok(numbers)
    }

    pub fn number(self, tag: u64, default: i64) -> Result<i64, FormatError> {
        Ok(self.numbers(tag)?.pop().unwrap_or(default))
    }

    /// The running totals of a field of zigzag-encoded changes. Sound data never wraps.
    pub fn totals(self, tag: u64) -> Result<Vec<i64>, FormatError> {
        let mut numbers = self.numbers(tag)?;
        let mut total = 0i64;
        for number in &mut numbers {
            total = total.wrapping_add((*number as u64 >> 1) as i64 ^ -(*number & 1));
            *number = total;
        }
        Ok(numbers)
    }

    pub fn require(self, holds: bool, cause: &str) -> Result<(), FormatError> {
        holds.then_some(()).ok_or_else(|| self.damaged(cause))
    }
}
