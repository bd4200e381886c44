//! The program. Its sketches are listed in `book.rs`.

// The path makes the modules that `book.rs` declares its neighbours, not files in `book/`.
#[path = "book.rs"]
mod book;

fn main() -> std::process::ExitCode {
    skelbook::cli::run(book::book())
}
