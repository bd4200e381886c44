//! The encoding of the text in a .dbf.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::formats::error::quoted;

/// A line for each code page that `encoding_rs` lacks: its number, a tab, and its upper 128 letters.
const OLD_PAGES: &str = include_str!("code_pages.txt");

/// Each code page, and the language bytes of a header that stand for it. Byte 87 is left out, as it
/// means whatever page its writer's Windows had.
#[rustfmt::skip]
const LANGUAGES: [(u32, &[u8]); 27] = [
    (437, &[1, 9, 11, 13, 15, 17, 21, 24, 25, 27]), (737, &[106, 134]),
    (850, &[2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55]), (852, &[31, 34, 35, 64, 100, 135]),
    (857, &[107, 136]), (860, &[36]), (861, &[103]), (863, &[28, 108]), (865, &[8, 23, 102]),
    (866, &[38, 101]), (874, &[80, 124]),
    (932, &[19, 123]), (936, &[77, 122]), (949, &[78, 121]), (950, &[79, 120]),
    (1250, &[200]), (1251, &[201]), (1252, &[3, 88, 89]), (1253, &[203]), (1254, &[202]),
    (1255, &[125]), (1256, &[126]), (1257, &[204]),
    (10000, &[4]), (10006, &[152]), (10007, &[150]), (10029, &[151]),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum CodePage {
    Web(&'static Encoding),
    /// The letters of bytes 128 to 255.
    Old(&'static str),
}

impl CodePage {
    /// The page that the .cpg names; else UTF-8 if `texts` are that; else that of the header's
    /// `language` byte. It comes with a warning if it is a guess or does not fit.
    pub fn choose<'a>(
        label: Option<&str>,
        language: u8,
        texts: impl Iterator<Item = &'a [u8]> + Clone,
    ) -> (Self, Option<String>) {
        let texts = texts.filter(|text| !text.is_ascii());
        let label = label.map(str::trim).filter(|label| !label.is_empty());
        let of_header = LANGUAGES.iter().find(|(_, own)| own.contains(&language));
        let of_header = of_header.and_then(|&(number, _)| Self::numbered(number));
        // A few letters of an East Asian page may pass for two-byte UTF-8, but hardly for longer.
        let is_east_asian = matches!(of_header, Some(Self::Web(page)) if !page.is_single_byte());
        let is_utf8 = texts.clone().all(|text| Self::Web(UTF_8).fits(text))
            && (!is_east_asian || texts.clone().flatten().any(|&byte| byte >= 0xe0));
        let evident = is_utf8.then_some(Self::Web(UTF_8)).or(of_header);
        let Some(page) = label.and_then(Self::named).or(evident) else {
            let cause = match label {
                Some(label) => format!("{} in the .cpg is no known encoding", quoted(label)),
                None => "no .cpg names the encoding of the .dbf".into(),
            };
            let warning = format!("{cause}, so it is taken for Windows-1252");
            return (Self::Web(WINDOWS_1252), Some(warning));
        };
        let misfit = "some text in the .dbf is not in the encoding that is stated; name the right one in a .cpg";
        let fits = texts.clone().all(|text| page.fits(text));
        (page, (!fits).then(|| misfit.into()))
    }

    /// From a label such as `UTF-8`, `CP850`, `ANSI 1251`, `OEM 866`, `88592` or `Big5`.
    fn named(label: &str) -> Option<Self> {
        let lower = label.to_lowercase();
        let bare = lower.replace([' ', '-', '_'], "");
        let (maker, digits) = bare.split_at(bare.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        let is_numbered = [
            "", "cp", "ansi", "oem", "ibm", "dos", "ms", "win", "windows", "iso",
        ];
        match digits.parse() {
            Ok(number) if is_numbered.contains(&maker) => Self::numbered(number),
            _ if bare == "euc" => Self::web("euc-jp"),
            _ => [&lower, &bare, &lower.replace([' ', '_'], "-")]
                .into_iter()
                .find_map(|label| Self::web(label)),
        }
    }

    fn numbered(number: u32) -> Option<Self> {
        let digits = number.to_string();
        let old = |line: &'static str| line.strip_prefix(&digits)?.strip_prefix('\t');
        if let Some(letters) = OLD_PAGES.lines().find_map(old) {
            return Some(Self::Old(letters));
        }
        Self::web(&match number {
            866 => "ibm866".into(),
            932 => "shift_jis".into(),
            936 | 54936 => "gb18030".into(),
            949 | 51949 => "euc-kr".into(),
            950 => "big5".into(),
            10000 => "macintosh".into(),
            10007 => "x-mac-cyrillic".into(),
            20866 => "koi8-r".into(),
            21866 => "koi8-u".into(),
            20932 | 51932 => "euc-jp".into(),
            28591..=28606 => format!("iso-8859-{}", number - 28590),
            65001 => "utf-8".into(),
            _ => match digits.strip_prefix("8859") {
                Some(part) => format!("iso-8859-{part}"),
                None => format!("windows-{number}"),
            },
        })
    }

    fn web(label: &str) -> Option<Self> {
        let encoding = Encoding::for_label(label.as_bytes())?;
        (encoding.is_ascii_compatible()).then_some(Self::Web(encoding))
    }

    fn fits(self, text: &[u8]) -> bool {
        !self.decode(text).contains(char::REPLACEMENT_CHARACTER)
    }

    pub fn decode(self, text: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => {
                let (text, is_faulty) = encoding.decode_without_bom_handling(text);
                // A column's width may cut the last letter in two.
                match text.strip_suffix(char::REPLACEMENT_CHARACTER) {
                    Some(whole) if is_faulty && !whole.is_ascii() => whole.to_owned().into(),
                    _ => text,
                }
            }
            Self::Old(letters) => {
                let letter = |&byte: &u8| match byte.checked_sub(128) {
                    Some(index) => letters.chars().nth(index.into()),
                    None => Some(byte.into()),
                };
                text.iter().filter_map(letter).collect()
            }
        }
    }
}
