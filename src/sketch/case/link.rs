//! Links: a case's state, packed into the fragment of an address, which no server is sent.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

use super::{MAX_CARRIED_BYTES, Purpose, from_text, to_text};
use crate::formats::limits::at_most;
use crate::platform::browser;
use crate::scene::{Attachment, MAX_TEXT_BYTES};
use crate::sketch::{Book, Opened, Result, Source, State};

const MARK: &str = "#case=";

/// Chromium takes no longer address.
const MAX_LINK_KIB: usize = 2000;

/// Where `python3 -m http.server` serves the page.
const LOCAL_PAGE: &str = "http://localhost:8000/";

pub(crate) fn is_link(text: &str) -> bool {
    text.contains(MARK) && !text.trim().contains(['(', '[', '{'])
}

pub(crate) fn to_link(state: &State, attachment: Option<&Attachment>) -> Result<String> {
    // Whoever opens it has none of the maker's files.
    let is_left_out = |source: &&Source| {
        let input = source.input();
        source.path.is_some()
            && (input.bytes().len() > MAX_CARRIED_BYTES
                || state.figure.is_none() && input.extension() == "shp")
    };
    if let Some(source) = state.opened().iter().find(is_left_out) {
        return Err(format!(
            "A link cannot carry {}; send that with a saved picture",
            source.name()
        )
        .into());
    }
    let attachment = attachment.map(|it| {
        Arc::new(Attachment {
            path: None,
            ..it.clone()
        })
    });
    let text = to_text(
        state,
        attachment.as_ref(),
        Purpose::Case { has_table: false },
    )?;
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::best());
    packer.write_all(text.as_bytes())?;

    let page = browser::fetch_text("address").or_else(|| std::env::var("SKELBOOK_PAGE").ok());
    let link = page.unwrap_or(LOCAL_PAGE.into()) + MARK + &URL_SAFE_NO_PAD.encode(packer.finish()?);
    at_most(
        link.len() >> 10,
        MAX_LINK_KIB,
        "KiB in a link; save a picture instead",
    )?;
    Ok(link)
}

pub(crate) fn from_link(book: &Book, link: &str) -> Result<Opened> {
    let open = || -> Result<Opened> {
        at_most(link.len() >> 10, MAX_LINK_KIB, "KiB")?;
        let (_, code) = link.split_once(MARK).ok_or("it holds no state")?;
        let damaged = "it is damaged, or was cut short";
        // Mail may break a long line.
        let packed = URL_SAFE_NO_PAD.decode(String::from_iter(code.split_whitespace()));
        let packed = packed.map_err(|_| damaged)?;
        let mut text = String::new();
        let mut unpacker = ZlibDecoder::new(&*packed).take(MAX_TEXT_BYTES as u64 + 1);
        unpacker.read_to_string(&mut text).map_err(|_| damaged)?;
        at_most(
            text.len().div_ceil(1 << 20),
            MAX_TEXT_BYTES >> 20,
            "MiB of state",
        )?;
        Ok(from_text(book, &text, Path::new("link"))?.opened)
    };
    open().map_err(|error| format!("the link cannot be opened: {error}").into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Shape;
    use crate::scene::Scene;
    use crate::sketch::{About, Frame, Sketch};

    struct Blank;

    impl Sketch for Blank {
        fn about(&self) -> About {
            About::new("blank", "")
        }

        fn draw(&self, _: &Frame, _: &mut Scene) -> Result<()> {
            Ok(())
        }
    }

    fn refusal(link: &str) -> String {
        let opened = from_link(&Book::new().sketch(Blank), link);
        opened.map(drop).unwrap_err().to_string()
    }

    #[test]
    fn a_link_gives_every_digit_back_unless_it_is_damaged() -> Result<()> {
        let book = Book::new().sketch(Blank);
        let mut state = book.state("blank")?;
        state.set_shape(Shape::from_points([
            (0.0, 0.0),
            (0.1 + 0.2, 0.0),
            (0.0, 1e-7),
        ]));
        state.set_distance(1.0 / 3.0)?;
        let link = to_link(&state, None)?;
        let (start, end) = link.split_at(link.len() / 2);
        let opened = from_link(&book, &format!("{start}\r\n{end}\n"))?.state;
        assert_eq!(
            (opened.shape(), opened.distance),
            (state.shape(), state.distance)
        );

        for lost in 1..link.split_once(MARK).unwrap().1.len() {
            assert!(
                refusal(&link[..link.len() - lost]).contains("damaged"),
                "{lost}"
            );
        }
        Ok(())
    }

    #[test]
    fn a_link_that_is_too_long_or_unpacks_to_too_much_is_refused() -> Result<()> {
        assert!(refusal(&format!("{MARK}{}", "A".repeat(3 << 20))).contains("2000 KiB"));
        let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
        packer.write_all(&vec![b' '; MAX_TEXT_BYTES + 1])?;
        let link = format!("{MARK}{}", URL_SAFE_NO_PAD.encode(packer.finish()?));
        assert!(refusal(&link).contains("MiB of state"));
        Ok(())
    }
}
