//! What is built on blocks.

mod inset;

pub use inset::{Inset, InsetError, Insetter, inset_blocks};
