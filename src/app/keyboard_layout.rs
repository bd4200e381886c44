//! Which key the user means, under any keyboard layout.
//!
//! On Windows and macOS miniquad reports a key by its place on a US keyboard, and on X11 by its
//! symbol, if that is Latin. A shortcut should go by the letter on the key, and by the place where
//! there is no Latin letter.

use macroquad::miniquad::KeyCode::{self, *};

const LETTERS: [KeyCode; 26] = [
    A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z,
];

/// The other places at which some layout has a letter.
const MARKS: [KeyCode; 9] = [
    Unknown,
    Semicolon,
    Apostrophe,
    Comma,
    Period,
    Slash,
    LeftBracket,
    RightBracket,
    Minus,
];

fn key_of(letter: char) -> Option<KeyCode> {
    // With Ctrl, Windows types the control character of the layout's letter.
    let number = match letter {
        '\u{1}'..='\u{1a}' => letter as u8 - 1,
        _ if letter.is_ascii_alphabetic() => letter.to_ascii_lowercase() as u8 - b'a',
        _ => return None,
    };
    Some(LETTERS[usize::from(number)])
}

/// The key that is meant by one that was `reported`, and that `typed` a character.
/// `in_place_of` gives the US letter at the place of a character, where the report does not.
pub(super) fn meant(
    reported: KeyCode,
    typed: Option<char>,
    in_place_of: impl FnOnce(char) -> Option<char>,
) -> KeyCode {
    let is_letter = LETTERS.contains(&reported);
    let Some(typed) = typed.filter(|_| is_letter || MARKS.contains(&reported)) else {
        return reported;
    };
    let by_place = || in_place_of(typed).and_then(key_of);
    match key_of(typed) {
        Some(key) => key,
        None if !is_letter => by_place().unwrap_or(reported),
        None if typed.is_ascii_punctuation() => Unknown,
        None => reported,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortcut_goes_by_its_letter_or_else_by_its_place() {
        let by_place = |reported, typed| meant(reported, Some(typed), |_| None);
        assert_eq!(by_place(Y, '\u{1a}'), Z, "Ctrl+Z on QWERTZ, on Windows");
        assert_eq!(by_place(Q, 'a'), A, "Command+A on AZERTY, on macOS");
        assert_eq!(by_place(Semicolon, 'M'), M, "AZERTY's M");
        assert_eq!(by_place(M, ','), Unknown, "AZERTY's comma");
        assert_eq!(by_place(S, 'ы'), S, "Russian, on Windows");
        assert_eq!(by_place(Enter, '\r'), Enter);
        assert_eq!(by_place(Slash, '?'), Slash);
        assert_eq!(
            meant(Unknown, Some('ы'), |_| Some('s')),
            S,
            "Russian, on X11"
        );
        assert_eq!(
            meant(Semicolon, Some(';'), |_| Some('q')),
            Q,
            "Greek, on X11"
        );
    }
}
