//! The clipboard. miniquad's is a stub on macOS, and on X11 waits without end for a frozen owner.

pub(crate) use system::{get, set};

const NO_TEXT: &str = "There is no text to paste";

#[cfg(target_family = "wasm")]
mod system {
    use crate::platform::browser;

    pub(crate) fn get() -> Result<String, String> {
        Ok(browser::fetch_text("pasted").ok_or(super::NO_TEXT)?)
    }

    pub(crate) fn set(text: &str) -> Result<(), String> {
        browser::send("copy", text);
        Ok(())
    }
}

#[cfg(not(target_family = "wasm"))]
mod system {
    use std::sync::{LazyLock, Mutex};

    use arboard::{Clipboard, Error};

    use crate::platform::locked;

    /// On X11, what was copied is on offer only for as long as this lives.
    static CLIPBOARD: LazyLock<Result<Mutex<Clipboard>, Error>> =
        LazyLock::new(|| Clipboard::new().map(Mutex::new));

    fn reach<T>(act: impl FnOnce(&mut Clipboard) -> Result<T, Error>) -> Result<T, String> {
        let unreachable = |error: &Error| format!("The clipboard cannot be reached: {error}");
        let clipboard = CLIPBOARD.as_ref().map_err(unreachable)?;
        act(&mut locked(clipboard)).map_err(|error| match error {
            Error::ContentNotAvailable => super::NO_TEXT.into(),
            other => unreachable(&other),
        })
    }

    pub(crate) fn get() -> Result<String, String> {
        reach(Clipboard::get_text)
    }

    pub(crate) fn set(text: &str) -> Result<(), String> {
        reach(|clipboard| clipboard.set_text(text))
    }
}
