//! What miniquad gets wrong on X11: the clipboard, and the keys of a layout with no Latin letters.

use std::sync::LazyLock;
use std::time::Duration;

use x11_clipboard::Clipboard;
use x11rb::protocol::xproto::ConnectionExt;
use xkeysym::Keysym;

use crate::sketch::Result;

/// How long the program that owns the clipboard gets to hand it over.
const PATIENCE: Duration = Duration::from_secs(3);

/// Each row of letters as on a US keyboard, after the code of its first key.
const ROWS: [(u8, &str); 3] = [(24, "qwertyuiop"), (38, "asdfghjkl"), (52, "zxcvbnm")];

/// miniquad's does not say which forms of its text it has, so Qt's programs find none.
static CLIPBOARD: LazyLock<Result<Clipboard, String>> = LazyLock::new(|| {
    Clipboard::new().map_err(|error| format!("The clipboard cannot be reached: {error}"))
});

fn clipboard() -> Result<&'static Clipboard> {
    Ok(CLIPBOARD.as_ref().map_err(Clone::clone)?)
}

pub(super) fn clipboard_set(text: &str) -> Result<()> {
    let clipboard = clipboard()?;
    let atoms = &clipboard.setter.atoms;
    Ok(clipboard.store(atoms.clipboard, atoms.utf8_string, text)?)
}

pub(super) fn clipboard_get() -> Result<String> {
    let clipboard = clipboard()?;
    let atoms = &clipboard.getter.atoms;
    let bytes = clipboard
        .load(atoms.clipboard, atoms.utf8_string, atoms.property, PATIENCE)
        .map_err(|error| format!("The program that holds the clipboard gave no text: {error}"))?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

/// The US letter on the key that types `typed`, if the layout has next to no Latin letters.
pub(super) fn letter_in_place_of(typed: char) -> Result<Option<char>> {
    let connection = &clipboard()?.getter.connection;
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
