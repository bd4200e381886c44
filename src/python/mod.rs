//! `skelbook._native`, the module under the Python package in the folder `skelbook`. Geometry
//! crosses as WKB, and `_native.pyi` gives Python the types.

#[path = "../../sketches/book.rs"]
mod book;
mod debugging;
mod geometry;
mod skeleton;
mod wkb;
mod work;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// With the system's allocator, many small offsets take a fifth longer.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The `skelbook` program.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> Option<u8> {
    let status = py.detach(|| crate::cli::run_with(book::book(), arguments));
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == status)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        debugging::{hold_to_case, hunt, picture, wkt},
        geometry::{blocks, centreline, offset, roof},
        main,
        skeleton::{Skeleton, skeletons},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
