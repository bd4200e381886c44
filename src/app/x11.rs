//! The keys of a layout with no Latin letters, which miniquad does not report on X11.

use x11rb::protocol::xproto::ConnectionExt;
use xkeysym::Keysym;

use crate::sketch::Result;

/// Each row of letters as on a US keyboard, after the code of its first key.
const ROWS: [(u8, &str); 3] = [(24, "qwertyuiop"), (38, "asdfghjkl"), (52, "zxcvbnm")];

/// The US letter on the key that types `typed`, if the layout has next to no Latin letters.
pub(super) fn letter_in_place_of(typed: char) -> Result<Option<char>> {
    let (connection, _) = x11rb::connect(None)?;
    let mut keys: Vec<(char, Vec<char>)> = Vec::new();
    for (first, letters) in ROWS {
        let request = connection.get_keyboard_mapping(first, letters.len() as u8)?;
        let row = request.reply()?;
        let per_key = usize::from(row.keysyms_per_keycode).max(1);
        for (letter, symbols) in letters.chars().zip(row.keysyms.chunks(per_key)) {
            // The first two are the key alone and with Shift.
            let symbols = symbols.iter().take(2).map(|&symbol| Keysym::new(symbol));
            keys.push((letter, symbols.filter_map(Keysym::key_char).collect()));
        }
    }
    let unshifted = keys.iter().filter_map(|(_, own)| own.first());
    let is_latin = 2 * unshifted.filter(|own| own.is_ascii_alphabetic()).count() > keys.len();
    let key = keys.iter().find(|(_, own)| own.contains(&typed));
    Ok(key.filter(|_| !is_latin).map(|key| key.0))
}
